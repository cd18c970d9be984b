-- The base population has districts with no locality in scope, so no birth, death or migrant is
-- ever placed there. Remove them from the base, or list their localities.
-- Severity: warning
SELECT DISTINCT district_id
FROM staging.base_population
ANTI JOIN (FROM raw.localities WHERE excluded IS NOT true) USING (district_id)
WHERE district_id <> 'all'
