-- The persons who have an excluded locality on any of their crossings.
-- Grain: person_key
-- Storage: scratch
SELECT DISTINCT person_key
FROM migration.covered_crossings
WHERE locality_id IN (SELECT locality_id FROM staging.localities WHERE excluded)
