-- Ready-made counts, one row for each component that a delivered row holds.
-- Grain: year, district_id, area, sex, age, component
-- Needs: accounts
-- Storage: scratch
SELECT
    year,
    district_id,
    coalesce(area, 'all') AS area,
    sex,
    least(age, 100) AS age,
    component,
    sum(persons) AS persons
FROM raw.components
UNPIVOT (persons FOR component IN (births, deaths, immigrants, emigrants, arrivals, departures))
GROUP BY ALL
