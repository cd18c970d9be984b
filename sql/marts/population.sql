-- The usually resident population on 1 January.
-- Grain: year, district_id, area, sex, age
-- Needs: accounts
WITH stocks AS (
    SELECT
        {{ accounts.base_year }} AS year,
        district_id,
        area,
        sex,
        age::INTEGER AS age,
        coalesce(population, 0) AS population,
        false AS is_provisional,
        coalesce(population, 0) AS population_lower,
        coalesce(population, 0) AS population_upper
    FROM (SELECT DISTINCT district_id, area FROM accounts.base)
    CROSS JOIN unnest(['F', 'M']) AS sexes (sex)
    CROSS JOIN (SELECT unnest(generate_series(0, open_age)) AS age FROM staging.open_age)
    LEFT JOIN accounts.base USING (district_id, area, sex, age)
    UNION ALL
    SELECT
        year + 1, district_id, area, sex, age, closing, is_provisional, closing_lower, closing_upper
    FROM marts.population_balance
)

SELECT
    year,  -- The stock is on 1 January of this year
    district_id,  -- District, or 'all'
    area,  -- urban, rural or all
    sex,  -- F or M
    age,  -- Completed years; the highest age is that age and over
    population,  -- Usual residents
    is_provisional,  -- Whether an earlier year's migration is not final
    population_lower,  -- Lower limit, given the doubt in migration; do not sum
    population_upper  -- Upper limit, given the doubt in migration; do not sum
FROM stocks
ORDER BY year, district_id, area, sex, age
