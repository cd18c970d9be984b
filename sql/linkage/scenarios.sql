-- How other linkages would join persons: those with the same `root` are one. Scenario 1 keeps the
-- links above the strict threshold, and 2 those above the loose one. Each later one is a random
-- draw, which keeps each link with its probability. Only the persons whom a scenario changes are
-- here, and they are here again under its negative number, as the chosen threshold joins them.
-- Grain: scenario, person
-- Needs: relinked_studies
-- Storage: scratch
{% set thresholds = linkage.thresholds %}
{% macro is_kept(scenario) %}
probability >= CASE
    WHEN {{ scenario | sql }} < 0 THEN {{ thresholds.chosen }}
    WHEN {{ scenario | sql }} = 1 THEN {{ thresholds.strict }}
    WHEN {{ scenario | sql }} = 2 THEN {{ thresholds.loose }}
    -- A number from 0 to 1 that is the same in every build with this seed
    ELSE hash(hash(merges.one, merges.other, {{ scenario | sql }}, {{ linkage.seed }})) / pow(2, 64)
END
{% endmacro %}
WITH merges AS (FROM linkage.merges),

widest_clusters AS (FROM _components('merges')),

changed AS (
    SELECT DISTINCT root, unnest([scenario, -scenario])::INTEGER AS scenario
    FROM merges
    INNER JOIN widest_clusters ON one = node
    CROSS JOIN range(1, {{ linkage.draws + 3 }}) AS scenarios (scenario)
    WHERE probability < greatest(0.9999, {{ thresholds.strict }})
        AND ({{ is_kept('scenario') | sql }}) <> (probability >= {{ thresholds.chosen }})
),

-- `number` names a person in one scenario, so that all are clustered in one pass.
members AS (
    SELECT scenario, node AS person, row_number() OVER (ORDER BY scenario, node) AS number
    FROM changed
    INNER JOIN widest_clusters USING (root)
),

links AS (
    SELECT a.number AS one, b.number AS other
    FROM merges
    INNER JOIN members AS a ON merges.one = a.person
    INNER JOIN members AS b ON merges.other = b.person AND a.scenario = b.scenario
    WHERE {{ is_kept('a.scenario') | sql }}
)

SELECT scenario, person, coalesce(root, number) AS root
FROM members
LEFT JOIN _components('links') ON number = node
