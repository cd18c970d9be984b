-- Each person who loses a crossing in a thinning. Only they are classified again.
-- Grain: person_key, thinning
-- Storage: scratch
SELECT DISTINCT person_key, thinning, replicate, level
FROM migration.thinning_draws
INNER JOIN migration.thinnings ON dropped_in = replicate AND dropped_from_level <= level
