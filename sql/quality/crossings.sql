-- What became of each calendar year's crossings.
-- Storage: scratch
WITH recorded AS (
    SELECT
        year(crossed_on) AS year,
        count(*) AS recorded,
        count(*) FILTER (WHERE crossed_on NOT BETWEEN data_from AND data_through) AS outside_period,
        count(crossings.locality_id) - count(localities.locality_id) AS unlisted_locality
    FROM staging.crossings
    CROSS JOIN migration.period
    LEFT JOIN staging.localities ON crossings.locality_id = localities.locality_id
    GROUP BY ALL
),

net AS (
    SELECT year(crossed_on) AS year, count(*) AS remaining FROM migration.net_crossings GROUP BY ALL
),

measures AS (
    SELECT
        recorded.*,
        recorded.recorded - outside_period - coalesce(remaining, 0) AS dropped_as_ties
    FROM recorded
    LEFT JOIN net USING (year)
)

SELECT 'migration' AS step, 'crossings' AS subject, year, measure, value
FROM measures
UNPIVOT (value FOR measure IN (recorded, outside_period, unlisted_locality, dropped_as_ties))
