-- The base population gives a cell twice, or gives area 'all' beside its parts.
-- Keep one row for each cell, and no totals.
-- Severity: error
-- Needs: accounts
SELECT district_id, sex, age, count(*) AS "rows"
FROM raw.base_population
GROUP BY district_id, sex, age
HAVING count(*) > count(DISTINCT area) FILTER (WHERE area <> 'all') AND count(*) > 1
