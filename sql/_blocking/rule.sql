-- One rule's blocks. key_N is a hash of a profile's values in the rule's first N steps. A profile
-- stays at the first depth at which its block is small, or else at the last. `depths` says of each
-- whether an earlier rule has made its small blocks already.
{% macro part_of(field, step) %}
_block_part(c{{ field }}, {{ step.part }}, {{ step.letters }}::INTEGER)
{% endmacro %}
INSERT INTO {{ table | table }}
WITH large_{{ (depths | first) - 1 }} AS MATERIALIZED (
    SELECT
        profile,
        register,
        has_duplicates,
        {% for depth in depths %}
        hash(0
            {% for step in steps[:depth] if not step.second_field %}
            , {{ step.field }}, {{ part_of(step.field, step) | sql }}
            {% endfor %}
            {% for step in steps[:depth] if step.second_field %}
            , _in_either_order(
                {{ part_of(step.field, step) | sql }}, {{ part_of(step.second_field, step) | sql }}
            )
            {% endfor %}
        ) AS key_{{ depth }},
        {% endfor %}
    FROM linkage.profiles
    WHERE true
        {% for step in steps if step.is_required %}
        AND c{{ step.field }} IS NOT NULL AND c{{ step.second_field or step.field }} IS NOT NULL
        {% endfor %}
)

{% for depth in depths %}
, sized_{{ depth }} AS MATERIALIZED (
    SELECT members.*, profiles,
        {{ not loop.last }}
            AND profiles > (SELECT split_blocks_over FROM parameters.linkage_thresholds) AS is_large
    FROM large_{{ depth - 1 }} AS members
    INNER JOIN (
        SELECT key_{{ depth }}, count(*) AS profiles
        FROM large_{{ depth - 1 }}
        GROUP BY ALL
        -- Two records of a register that has no duplicates are never one person
        HAVING profiles > 1 AND (min(register) < max(register) OR bool_or(has_duplicates))
    ) USING (key_{{ depth }})
),

large_{{ depth }} AS NOT MATERIALIZED (
    SELECT * EXCLUDE (profiles, is_large) FROM sized_{{ depth }} WHERE is_large
)
{% endfor %}

{% for depth, is_made in depths.items() if not is_made or depth == steps | length %}
{{ between(loop, 'UNION ALL') }}
SELECT {{ rule }}, key_{{ depth }}, profile, profiles, {{ depth - depths | first }}
FROM sized_{{ depth }}
WHERE NOT is_large
{% endfor %}
