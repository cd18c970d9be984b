-- The nation's usually resident population on 1 January, in five-year age groups.
-- Grain: year, sex, age_from
SELECT
    year,  -- The stock is on 1 January of this year
    sex,  -- F or M
    age // 5 * 5 AS age_from,  -- The group's first age, in completed years; the last is open
    sum(population) AS population,  -- Usual residents
    is_provisional  -- Whether an earlier year's migration is not final
FROM marts.population
GROUP BY ALL
ORDER BY year, sex, age_from
