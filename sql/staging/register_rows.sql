-- The rows of every register in one table, where linkage starts. Each key of linkage.keys becomes a
-- hash, _key_1 and so on, which is NULL if a part of it is empty or a placeholder. _record is a
-- hash of the whole row but record_id, so equal rows share it whatever their order in the file.
-- popest's own columns start with an underscore, since a register's can have any name.
-- Grain: _register_bit, _row
-- Needs: registers
-- Storage: scratch
{% macro value_of(column) %}{{ ('_value_' ~ matched_columns.index(column)) | name }}{% endmacro %}
{% macro has(kind) %}
(false
    {% for column in matching.of_kind(kind) %}
    OR {{ column | name }} IS NOT NULL
        AND _placeholder_bits & {{ 2 ** matched_columns.index(column) }} = 0
    {% endfor %}
)
{% endmacro %}
WITH placeholders AS (SELECT value FROM linkage.all_placeholders),

placeholder_dates AS (SELECT as_date FROM linkage.all_placeholders WHERE as_date IS NOT NULL)

{% if matching %}
-- Equal rows are duplicates only if they have a key, an id, or a name and a date. Otherwise they
-- may be different persons, and each record_id gets a _record of its own.
SELECT * REPLACE (
    CASE
        WHEN coalesce(_own_id {% for _ in keys %}, _key_{{ loop.index }}{% endfor %}) IS NOT NULL
            OR {{ has('id') | sql }} OR {{ has('name') | sql }} AND {{ has('date') | sql }}
            OR dense_rank() OVER equal_rows = 1 THEN _record
        ELSE (hash(_record, dense_rank() OVER equal_rows) >> 1)::BIGINT
    END AS _record
)
FROM (
{% endif %}
{% for name, register in registers.items() %}
{% set matched = matched_columns | select('in', register.columns) | list %}
{{ between(loop, 'UNION ALL') }}
SELECT
    {{ 2 ** loop.index0 }} AS _register_bit,  -- 1, 2, 4, 8..., so that a set of registers is a sum
    (xor(coalesce(replace(_inexact_birth_date, '-', '')::UBIGINT * 2, 0), hash({{ name }}, person_id
        {% for column in register.columns | sort if column not in ('record_id', 'person_id') %}
        , {{ column | name }}
        {% endfor %}
    )) >> 1)::BIGINT AS _record,
    record_id AS _record_id,
    _row,
    -- The register's own person_id
    CASE WHEN {{ value_of('person_id') | sql }} IS NOT NULL THEN hash({{ name }}, person_id) END
        AS _own_id,
    {% for key in keys %}
    CASE
        {% for column in key %}
        WHEN {{ value_of(column) | sql }} IS NULL THEN NULL
        {% if column == 'birth_date' %}
        WHEN _inexact_birth_date IS NOT NULL THEN NULL
        {% endif %}
        {% endfor %}
        ELSE hash(0 {% for column in key %}, {{ value_of(column) | sql }}{% endfor %})
    END AS _key_{{ loop.index }},
    {% endfor %}
    -- What tells apart the persons who hold one identifier
    CASE
        WHEN birth_date IS NOT NULL THEN hash(birth_date)
        WHEN coalesce(given_name, family_name) IS NOT NULL THEN hash(given_name, family_name)
        WHEN full_name IS NOT NULL THEN hash(full_name)
    END AS _birth_or_name,
    -- Each column that persons are matched on has a bit in these two
    (0 {% for column in matched %}
        + ({{ column | name }} IS NULL)::INTEGER * {{ 2 ** matched_columns.index(column) }}
    {% endfor %}) AS _empty_bits,
    (0 {% for column in matched %}
        + ({{ value_of(column) | sql }} IS NULL)::INTEGER * {{ 2 ** matched_columns.index(column) }}
    {% endfor %}) - _empty_bits AS _placeholder_bits,
    valid_from AS _valid_from,
    valid_to AS _valid_to,
    {% if register_studies %}
    dense_rank() OVER (
        ORDER BY
            {% for ordering in register.config.prefer or [] %}
            {{ ordering | sql }},
            {% endfor %}
            valid_from DESC NULLS LAST,
            valid_to DESC NULLS FIRST
    ) AS _preference,  -- Of a person's records, the lowest gives the covariates
    {% endif %}
    birth_date,
    _inexact_birth_date,  -- A partial or impossible date; birth_date then only gives the age
    {% for column in (matching.of_kind('date') if matching else []) if column != 'birth_date' %}
    {{ ('_date_' ~ column) | name }},
    {{ ('_inexact_' ~ column) | name }},
    {% endfor %}
    {% for column in attributes if column != 'birth_date' %}
    {{ column | name if column in register.columns else none }}::VARCHAR AS {{ column | name }},
    {% endfor %}
FROM (
    SELECT
        *,
        {% for column in matched_columns %}
        {% set type = register.request.kind.column(column).type if column in matched else none %}
        {% if not type %}
        NULL
        {% elif type == 'date' %}
        if({{ column | name }} IN (FROM placeholder_dates), NULL, {{ column | name }})
        {% elif type == 'choice' %}
        {{ column | name }}
        {% else %}
        CASE
            {% if column in ('given_name', 'family_name', 'full_name') %}
            WHEN _bare({{ column | name }}) IN (FROM placeholders) THEN NULL
            {% endif %}
            WHEN upper({{ column | name }}) NOT IN (FROM placeholders)
                THEN upper({{ column | name }})
        END
        {% endif %}
        AS {{ value_of(column) | sql }},
        {% endfor %}
    FROM {{ register.table | table }}
)
{% endfor %}
{% if matching %}
)
WINDOW equal_rows AS (PARTITION BY _record ORDER BY _record_id)
{% endif %}
