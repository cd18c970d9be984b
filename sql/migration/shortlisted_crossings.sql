-- The crossings of everyone in migration.shortlist or migration.thinning_sample.
-- Grain: none (each row is a recorded crossing)
-- Storage: scratch
SELECT *
FROM migration.covered_crossings
WHERE person_key IN (
    SELECT person_key FROM migration.shortlist
    UNION ALL
    SELECT person_key FROM migration.thinning_sample
)
