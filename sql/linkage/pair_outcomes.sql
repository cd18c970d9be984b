-- What became of each pair of persons that is linked, decided or possible, and whether a reviewer
-- should see it. `one` and `other` are the likeliest two of their records.
-- Grain: one, other
-- Needs: matching
-- Storage: scratch
{% set thresholds = linkage.thresholds %}
{% set ids_differ = matching.identifier ~ ': different' %}
{% macro level_of(field) %}levels_c{{ field }}[gamma_c{{ field }} + 1]{% endmacro %}
WITH pairs AS (
    FROM linkage.pair_probabilities
    WHERE probability >= 0.01 OR decision IS NOT NULL
        OR _probability(match_weight) >= {{ thresholds.chosen }}
),

persons AS (
    SELECT person, coalesce(root, person) AS cluster, registers, identifiers
    FROM linkage.keyed_persons
    LEFT JOIN linkage.clusters USING (person)
    WHERE person IN (SELECT unnest([person_1, person_2]) FROM pairs)
),

clustered AS (
    SELECT person, cluster, whole.registers, coalesce(identified.identifiers, []) AS identifiers
    FROM persons
    INNER JOIN (SELECT cluster, bit_or(registers) AS registers FROM persons GROUP BY ALL) AS whole
        USING (cluster)
    LEFT JOIN (
        SELECT cluster, flatten(list(identifiers)) AS identifiers
        FROM persons
        WHERE identifiers <> []
        GROUP BY ALL
    ) AS identified USING (cluster)
)

SELECT
    one,
    other,
    probability,
    round(match_weight, 2) AS match_weight,
    nullif(concat_ws(
        '; '
        {% if 'given_name' not in matching.shown and matching.splits_names %}
        , 'full_name: ' || nullif(array_to_string(list_sort(list_distinct([
            {% for column in ('given_name', 'family_name') %}
            replace({{ level_of(matching.field(column)) | sql }}, ' in another order', ''),
            {% endfor %}
        ])), ' and '), '')
        {% endif %}
        {% for comparison in matching.comparisons if comparison.column in matching.shown %}
        , {{ comparison.column ~ ': ' }} || {{ level_of(comparison.field) | sql }}
        {% endfor %}
        , CASE WHEN _conflict(a.identifiers, b.identifiers) THEN {{ ids_differ }} END
    ), '') AS evidence,
    could_be,
    decision,
    a.cluster = b.cluster AS is_linked,
    NOT is_linked
        AND _probability(pairs.match_weight) >= {{ thresholds.chosen }}
        AND could_be IS DISTINCT FROM 'housemates'
        AND a.registers & b.registers = 0 AS is_likely_but_apart,
    is_likely_but_apart AND could_be IS NULL AND _conflict(a.identifiers, b.identifiers)
        AS has_two_ids,
    -- Kept apart as rivals or relatives, or because the rest of their clusters disagree
    is_likely_but_apart AND NOT _conflict(a.identifiers, b.identifiers) AS is_held_back,
    decision IS NULL AND (
        is_held_back
        OR probability >= {{ thresholds.loose }} AND probability < {{ thresholds.strict }}
            -- A weak link within a cluster that stronger ones hold together is in no doubt
            AND (NOT is_linked OR is_merge IS NOT NULL)
    )
    -- One pair stands for all those between two clusters
    AND (is_linked OR row_number() OVER between_clusters = 1) AS is_doubtful
FROM pairs
CROSS JOIN linkage.trained_summary
INNER JOIN clustered AS a ON person_1 = a.person
INNER JOIN clustered AS b ON person_2 = b.person
LEFT JOIN (SELECT one AS person_1, other AS person_2, true AS is_merge FROM linkage.merges)
    USING (person_1, person_2)
WHERE probability >= 0.01 OR decision IS NOT NULL OR is_held_back OR has_two_ids
WINDOW between_clusters AS (
    PARTITION BY least(a.cluster, b.cluster), greatest(a.cluster, b.cluster)
    ORDER BY decision IS NULL, probability DESC, pairs.match_weight DESC, one, other
)
