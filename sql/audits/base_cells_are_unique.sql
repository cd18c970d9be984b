-- The base population gives a cell twice, or one of its sources gives area 'all' and another its
-- parts. Keep one row for each cell.
-- Severity: error
-- Needs: accounts
SELECT district_id, sex, age, count(*) AS "rows"
FROM raw.base_population
WHERE population IS NOT NULL
GROUP BY district_id, sex, age, part
HAVING count(*) > count(DISTINCT area) FILTER (WHERE area <> 'all') AND count(*) > 1
