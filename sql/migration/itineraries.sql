-- The crossings that a cut sees of each traveller, repaired so that entries and exits alternate:
-- an unrecorded crossing is imputed halfway through its gap. Both rules share this step.
-- Grain: traveller, crossed_at, is_imputed
-- Storage: view
WITH included AS (
    SELECT traveller, cut, person_id, sees_from, sees_through
    FROM migration.travellers
    INNER JOIN migration.cuts USING (cut)
    ANTI JOIN migration.exclusions USING (cut, person_id)
),

recorded AS (
    SELECT traveller, cut, sees_from, net_crossings.*
    FROM migration.net_crossings
    INNER JOIN included USING (person_id)
    WHERE crossed_on BETWEEN sees_from AND sees_through
)

SELECT traveller, cut, crossed_at, false AS is_imputed, crossed_on, is_entry, ends_long_gap
FROM recorded

UNION ALL

SELECT
    traveller,
    cut,
    crossed_at,  -- That of the next recorded crossing, which it sorts just before
    true AS is_imputed,
    gap_from + floor(date_diff('day', gap_from, crossed_on) / 2)::INTEGER AS crossed_on,
    NOT is_entry AS is_entry,
    false AS ends_long_gap
FROM recorded
WHERE gap_from >= sees_from
