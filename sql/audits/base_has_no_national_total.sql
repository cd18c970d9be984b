-- The base population has the district 'all' beside other districts, so people count twice.
-- Remove its rows.
-- Severity: error
SELECT count(DISTINCT district_id) AS districts
FROM staging.base_population
HAVING bool_or(district_id = 'all') AND districts > 1
