-- Migrants, with those who have no locality spread over the localities. Adults follow the adults
-- of their sex, and children follow women aged 20 to 44.
-- Grain: year, flow, locality_id, sex, age, measure
-- Storage: cache
WITH recorded AS (
    SELECT year, flow, locality_id, sex, age, measure, sum(amount) AS amount
    FROM migration.expected_migrants
    WHERE is_latest AND amount > 0
    GROUP BY ALL
),

flows AS (
    SELECT *, CASE WHEN age >= 16 THEN sex ELSE 'children' END AS pool
    FROM _spread_sex_and_age('recorded')
),

pools AS (SELECT DISTINCT year, flow, pool FROM flows WHERE locality_id IS NULL),

-- With no donors of the right kind: all migrants of that year and flow, and then equal shares.
fallbacks AS (
    SELECT pools.*, 2 AS tier, locality_id AS target, amount AS weight
    FROM pools
    INNER JOIN flows USING (year, flow)
    WHERE measure = 'persons'
    UNION ALL
    SELECT pools.*, 3, locality_id, 1
    FROM pools
    CROSS JOIN staging.localities
    WHERE NOT excluded
),

adult_donors AS (
    SELECT year, flow, pool, 1 AS tier, locality_id AS target, amount AS weight
    FROM flows
    WHERE pool <> 'children' AND measure = 'persons'
    UNION ALL
    FROM fallbacks WHERE pool <> 'children'
),

with_adults AS (
    SELECT * EXCLUDE (pool) FROM flows WHERE locality_id IS NOT NULL
    UNION ALL
    SELECT year, flow, target, sex, age, measure, amount * share
    FROM flows
    INNER JOIN _donor_shares('adult_donors') USING (year, flow, pool)
    WHERE locality_id IS NULL
),

child_donors AS (
    SELECT year, flow, 'children' AS pool, 1 AS tier, locality_id AS target, amount AS weight
    FROM with_adults
    WHERE sex = 'F' AND age BETWEEN 20 AND 44 AND measure = 'persons'
    UNION ALL
    FROM fallbacks WHERE pool = 'children'
),

with_children AS (
    FROM with_adults
    UNION ALL
    SELECT year, flow, target, sex, age, measure, amount * share
    FROM flows
    INNER JOIN _donor_shares('child_donors') USING (year, flow, pool)
    WHERE locality_id IS NULL
)

SELECT year, flow, locality_id, sex, age, measure, sum(amount) AS amount
FROM with_children
GROUP BY ALL
