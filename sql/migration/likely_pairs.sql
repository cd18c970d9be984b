-- The interlocking pairs in which neither id has a partner that closes more gaps. `probability` is
-- the share of such pairs that chance does not explain: one less the weighted control pairs over
-- the real ones, among those that are alike in their gaps, crossings and citizenships.
-- Grain: one_id, other_id
-- Storage: scratch
WITH best AS (
    SELECT id, max(gaps_closed) AS most_closed
    FROM (SELECT unnest([one_id, other_id]) AS id, * FROM migration.interlocking_pairs)
    WHERE NOT is_control
    GROUP BY id
)

SELECT
    pairs.*,
    -- Where chance makes any pairs, one more is allowed for: a small kind may lack them by luck
    1 - (
        coalesce(sum(weight) FILTER (WHERE is_control) OVER alike, 0)
        + least(coalesce(sum(weight) FILTER (WHERE is_control) OVER () / 10, 0), 1)
    ) / count(*) FILTER (WHERE NOT is_control) OVER alike AS probability
FROM migration.interlocking_pairs AS pairs
LEFT JOIN best AS one ON one_id = one.id
LEFT JOIN best AS other ON other_id = other.id
WHERE gaps_closed >= greatest(one.most_closed, other.most_closed, 0)
WINDOW alike AS (
    PARTITION BY
        least(gaps_closed, 4),
        gaps_left > 0,
        citizenships_differ,
        is_near_end AND gaps_closed < 3,
        least(crossings_of_one, crossings_of_other, 3),
        least(floor(log2((crossings_of_one + crossings_of_other) / gaps_closed)), 3)
)
