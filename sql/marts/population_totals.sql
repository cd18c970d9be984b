-- The nation's usually resident population on 1 January, with the limits of provisional figures.
-- Grain: year
WITH totals AS (
    SELECT
        year,
        sum(population) AS population,
        bool_or(is_provisional) AS is_provisional,
        CASE WHEN count(population_lower) > 0 THEN 0 END AS no_margin
    FROM marts.population
    GROUP BY year
),

margins AS (
    SELECT year + 1 AS year, below, above FROM accounts.margins WHERE district_id IS NULL
)

SELECT
    year,  -- The stock is on 1 January of this year
    population,  -- Usual residents
    is_provisional,  -- Whether an earlier year's migration is not final
    population - coalesce(below, 0) + no_margin AS population_lower,  -- Lower limit; NULL where none exists
    population + coalesce(above, 0) + no_margin AS population_upper  -- Upper limit; NULL where none exists
FROM totals
LEFT JOIN margins USING (year)
ORDER BY year
