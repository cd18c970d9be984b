-- The itineraries that migration.ordered_crossings does not settle. In thinning 0 they are the
-- recorded ones that need netting. The others have what is left of those that lose a crossing.
-- Grain: none (each row is a crossing in one thinning)
-- Storage: view
SELECT person_key, 0 AS thinning, crossed_at, is_entry
FROM migration.ordered_crossings
WHERE person_key IN (SELECT person_key FROM migration.gap_summaries WHERE needs_netting)

UNION ALL

SELECT person_key, thinning, crossed_at, is_entry
FROM migration.thinning_draws
INNER JOIN migration.thinned_persons USING (person_key)
WHERE dropped_in IS DISTINCT FROM replicate OR dropped_from_level > level
