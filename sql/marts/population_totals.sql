-- The nation's usually resident population on 1 January, with limits for the doubt in migration.
-- Grain: year
WITH margins AS (
    SELECT year + 1 AS year, below, above FROM accounts.margins_of_error WHERE district_id IS NULL
)

SELECT
    year,  -- The stock is on 1 January of this year
    sum(population) AS population,  -- Usual residents
    bool_or(is_provisional) AS is_provisional,  -- Whether an earlier year's migration is not final
    CASE WHEN count(population_lower) > 0 THEN sum(population) - coalesce(below, 0) END
        AS population_lower,  -- Lower limit; NULL where none exists
    CASE WHEN count(population_lower) > 0 THEN sum(population) + coalesce(above, 0) END
        AS population_upper  -- Upper limit; NULL where none exists
FROM marts.population
LEFT JOIN margins USING (year)
GROUP BY year, below, above
ORDER BY year
