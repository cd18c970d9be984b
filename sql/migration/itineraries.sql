-- Each traveller's triplet of years, repaired so that entries and exits alternate: an unrecorded
-- crossing is imputed halfway through its gap.
-- Grain: year, person_id, crossed_at, is_imputed
-- Storage: view
WITH included AS (
    SELECT year, person_id
    FROM migration.travellers
    ANTI JOIN migration.excluded_persons USING (year, person_id)
),

recorded AS (
    SELECT included.year, net_crossings.*
    FROM migration.net_crossings
    INNER JOIN included USING (person_id)
    WHERE year(crossed_on) BETWEEN included.year - 1 AND included.year + 1
)

SELECT year, person_id, crossed_at, false AS is_imputed, crossed_on, is_entry
FROM recorded

UNION ALL

SELECT
    year,
    person_id,
    crossed_at,  -- That of the next recorded crossing, which it sorts just before
    true AS is_imputed,
    gap_from + floor(date_diff('day', gap_from, crossed_on) / 2)::INTEGER AS crossed_on,
    NOT is_entry AS is_entry
FROM recorded
WHERE year(gap_from) >= recorded.year - 1
