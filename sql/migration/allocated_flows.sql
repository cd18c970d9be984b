-- Migrants, with those who have no locality spread over the localities. Adults follow the adults
-- of their sex, and children follow women aged 20 to 44.
-- Grain: year, flow, locality_id, sex, age
-- Storage: scratch
WITH recorded AS (FROM migration.recorded_flows),

flows AS (
    SELECT *, CASE WHEN age >= 16 THEN sex ELSE 'children' END AS pool
    FROM _spread_sex_and_age('recorded')
),

pools AS (SELECT DISTINCT year, flow, pool FROM flows WHERE locality_id IS NULL),

-- With no donors of the right kind: all migrants of that year and flow, and then equal shares.
fallbacks AS (
    SELECT pools.*, 2 AS tier, locality_id AS target, persons AS weight
    FROM pools
    INNER JOIN flows USING (year, flow)
    UNION ALL
    SELECT pools.*, 3, locality_id, 1
    FROM pools
    CROSS JOIN staging.localities
    WHERE NOT excluded
),

adult_donors AS (
    SELECT year, flow, pool, 1 AS tier, locality_id AS target, persons AS weight
    FROM flows
    WHERE pool <> 'children'
    UNION ALL
    FROM fallbacks WHERE pool <> 'children'
),

with_adults AS (
    SELECT year, flow, locality_id, sex, age, persons FROM flows WHERE locality_id IS NOT NULL
    UNION ALL
    SELECT year, flow, target, sex, age, persons * share
    FROM flows
    INNER JOIN _donor_shares('adult_donors') USING (year, flow, pool)
    WHERE locality_id IS NULL
),

child_donors AS (
    SELECT year, flow, 'children' AS pool, 1 AS tier, locality_id AS target, persons AS weight
    FROM with_adults
    WHERE sex = 'F' AND age BETWEEN 20 AND 44
    UNION ALL
    FROM fallbacks WHERE pool = 'children'
),

with_children AS (
    FROM with_adults
    UNION ALL
    SELECT year, flow, target, sex, age, persons * share
    FROM flows
    INNER JOIN _donor_shares('child_donors') USING (year, flow, pool)
    WHERE locality_id IS NULL
)

SELECT year, flow, locality_id, sex, age, sum(persons) AS persons
FROM with_children
GROUP BY ALL
