-- Each id that stands for another, with the id at the end of its chain: if A is an alias of B and
-- B of C, both are C. `ends` counts the ids at which the chains tied to it end, and must be 1.
-- Grain: alias
-- Storage: scratch
WITH links AS (SELECT alias AS one, person_id AS other FROM raw.aliases WHERE alias <> person_id),

ids AS (SELECT *, node IN (SELECT one FROM links) AS is_alias FROM _components('links'))

SELECT
    node AS alias,
    min(node) FILTER (WHERE NOT is_alias) OVER tied AS person_id,
    count(*) FILTER (WHERE NOT is_alias) OVER tied AS ends
FROM ids
WINDOW tied AS (PARTITION BY root)
QUALIFY is_alias
