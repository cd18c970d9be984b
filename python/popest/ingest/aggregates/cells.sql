-- A row for each figure. Dimension N has its level in level_N, where every total is 'total', and
-- its label in label_N. An age also has first_N and last_N: an open group runs to 997, an unknown
-- age is 998, and a total spans them all. `dropped` says why a figure does not count.
CREATE OR REPLACE TABLE files.cells AS
WITH figures AS (
    SELECT
        _row,
        _is_used AS is_used,
        year,
        concat_ws('|', {% for name in table.periods %}{{ name | name }}, {% endfor %}measure) AS period,
        measure,
        CASE measure
            {% for name in table.measures %}
            WHEN {{ name }} THEN {{ name | name }}
            {% endfor %}
            WHEN '' THEN 1.0::DOUBLE
        END AS amount,
        {% for dimension in table.dimensions %}
        {{ dimension.key }} AS key_{{ loop.index0 }},
        coalesce({{ dimension.label }}, '') AS label_{{ loop.index0 }},
        list_contains({{ keys(dimension, 'total') }}, key_{{ loop.index0 }}) AS is_total_{{ loop.index0 }},
        {% endfor %}
    FROM {{ table.rows }}
    CROSS JOIN unnest({{ table.measures or [''] }}) AS measures (measure)
    WHERE _is_kept
),

levels AS (
    SELECT
        _row, is_used, year, period, measure, amount,
        false {% for _ in table.dimensions %} OR is_total_{{ loop.index0 }} {% endfor %} AS has_total,
        {% for dimension in table.dimensions %}
        {% set n = loop.index0 %}
        label_{{ n }},
        CASE
            WHEN is_total_{{ n }} THEN 'total'
            -- A line of totals may leave its other labels out, and so may births their age
            {% if dimension.type == 'category' %}
            WHEN key_{{ n }} = '' AND has_total THEN 'total'
            {% else %}
            WHEN key_{{ n }} = '?:' AND (has_total OR (measure = 'births' AND {{ dimension.is_age }}))
                THEN 'total'
            {% endif %}
            ELSE key_{{ n }}
        END AS level_{{ n }},
        {% if dimension.type == 'age' %}
        CASE WHEN level_{{ n }} = 'total' THEN 0
            ELSE coalesce(try_cast(regexp_extract(level_{{ n }}, '^\d+') AS INTEGER), 998)
        END AS first_{{ n }},
        CASE
            WHEN level_{{ n }} = 'total' THEN 999
            WHEN first_{{ n }} = 998 THEN 998
            ELSE coalesce(try_cast(regexp_extract(level_{{ n }}, '\d+$') AS INTEGER), 997)
        END AS last_{{ n }},
        {% endif %}
        {% endfor %}
        CASE
            WHEN year = {{ all_years }} THEN 'subtotal'
            {% for dimension in table.dimensions %}
            WHEN list_contains({{ keys(dimension, 'subtotal') }}, key_{{ loop.index0 }}) THEN 'subtotal'
            {% endfor %}
        END AS dropped
    FROM figures
)

SELECT * EXCLUDE (has_total), NULL::DOUBLE AS total, NULL::DOUBLE AS sum_of_parts FROM levels
