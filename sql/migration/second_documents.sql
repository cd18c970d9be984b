-- How many persons seem to cross under two ids: the interlocking pairs that chance does not
-- explain, scaled from the birth dates searched to all. The evidence is clear if the pairs that
-- close several gaps exceed chance by four standard errors.
-- Grain: one row
-- Storage: scratch
WITH by_id AS (
    SELECT
        sum(if(is_control, -weight, 1)) AS excess,
        _total(if(is_control, -weight, 1), gaps_closed > 1) AS clear_excess,
        _total(weight, gaps_closed > 1 AND is_control) AS clear_chance
    FROM migration.likely_pairs
    GROUP BY one_id
),

searched AS (
    SELECT
        count(*) AS birth_dates,
        sum(with_sex) / (SELECT sum(crossings) FROM migration.birth_dates) AS searched_share
    FROM migration.searched_birth_dates
)

SELECT
    coalesce(any_value(searched_share), 0) AS searched_share,
    greatest(sum(excess) / any_value(searched_share), 0) AS persons,
    coalesce(
        any_value(birth_dates) > 1  -- Else there is no control
        AND sum(clear_excess) > 4 * sqrt(2 * sum(clear_chance) + 0.5),
        false
    ) AS is_clear
FROM searched
LEFT JOIN by_id ON true
