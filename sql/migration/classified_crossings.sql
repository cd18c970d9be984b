-- The crossings of the shortlist as they were recorded, which is thinning 0, and those that each
-- thinning leaves of the persons who lose any.
-- Grain: none (each row is a crossing in one thinning)
-- Storage: view
SELECT person_key, 0 AS thinning, crossed_at, direction
FROM migration.shortlisted_crossings
WHERE person_key IN (SELECT person_key FROM migration.shortlist)

UNION ALL

SELECT person_key, thinning, crossed_at, direction
FROM migration.thinning_draws
INNER JOIN migration.thinned_persons USING (person_key)
WHERE dropped_in IS DISTINCT FROM replicate OR dropped_from_level > level
