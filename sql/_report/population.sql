-- The nation's residents. Only provisional or corrected migration gives them limits.
SELECT
    year,
    population,
    CASE
        WHEN is_provisional OR population_lower < population_upper
            THEN COLUMNS('population_(lower|upper)')
    END,
    population / nullif(lag(population) OVER (ORDER BY year), 0) - 1 AS growth,
    is_provisional
FROM marts.population_totals
ORDER BY year
