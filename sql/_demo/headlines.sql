-- The demo's headline figures. Accounts and flows are counts, and have no interval.
SELECT 'population' AS figure, year, sum(population) AS estimate, NULL, NULL, NULL, NULL
FROM marts.population
GROUP BY year

UNION ALL

SELECT figure, year, sum(persons), NULL, NULL, NULL, NULL
FROM marts.migration_flows
UNPIVOT (persons FOR figure IN (immigrants, emigrants))
GROUP BY ALL

UNION ALL

SELECT study, year, estimate, robust_lower, robust_upper, ci_lower, ci_upper
FROM marts.population_size
WHERE dimension = 'total'
