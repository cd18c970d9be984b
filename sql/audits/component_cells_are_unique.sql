-- Ready-made components give these cells more than once, and every row is added. If a row is a
-- repeat, remove it.
-- Severity: warning
-- Needs: accounts
SELECT year, district_id, area, sex, age, component, count(*) AS "rows"
FROM raw.components
UNPIVOT (persons FOR component IN (births, deaths, immigrants, emigrants, arrivals, departures))
WHERE persons > 0
GROUP BY ALL
HAVING count(*) > 1
