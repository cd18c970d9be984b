-- The population on 1 January of the base year, corrected for the census's coverage.
-- Grain: district_id, area, sex, age
-- Needs: accounts
SELECT
    district_id,
    coalesce(area, 'all') AS area,
    sex,
    least(age, 100) AS age,
    sum(population / coalesce(coverage, 1)) AS population
FROM raw.base_population
GROUP BY ALL
