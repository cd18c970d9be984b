-- The records of every register, less duplicates: rows that are equal but for record_id.
-- popest's own columns start with an underscore, since a register's can have any name.
-- Grain: _record
-- Needs: registers
-- Storage: scratch
WITH all_registers AS (
    {% for name, register in registers.items() %}
    {{ between(loop, 'UNION ALL') }}
    SELECT
        {{ name }} AS _register,
        coalesce(record_id, _row::VARCHAR) AS _record_id,
        _row,
        _copies,
        person_id AS _own_id,
        valid_from AS _valid_from,
        valid_to AS _valid_to,
        dense_rank() OVER (
            ORDER BY
                {% for ordering in register.config.prefer or [] %}
                {{ ordering | sql }},
                {% endfor %}
                valid_from DESC NULLS LAST,
                valid_to DESC NULLS FIRST
        ) AS _preference,
        -- A key with a missing part is NULL, and matches nothing
        {% for key in keys %}
        {% if key | reject('in', register.columns) | list %}
        NULL::VARCHAR
        {% else %}
        upper(regexp_replace(nfc_normalize(
            {% for column in key %}
            {{ between(loop, '|| chr(31) ||') }} {{ column | name }}::VARCHAR
            {% endfor %}
        ), '\s+', ' ', 'g'))
        {% endif %}
        AS _key_{{ loop.index }},
        {% endfor %}
        birth_date,
        {% for column in attributes if column != 'birth_date' %}
        {{ column | name if column in register.columns else none }}::VARCHAR AS {{ column | name }},
        {% endfor %}
    FROM (
        SELECT *, count(*) OVER equal_rows AS _copies
        FROM {{ register.table | table }}
        WINDOW equal_rows AS (
            PARTITION BY person_id
                {% for column in register.columns if column not in ('record_id', 'person_id') %}
                , {{ column | name }}
                {% endfor %}
        )
        QUALIFY row_number() OVER (equal_rows ORDER BY record_id, _row) = 1
    )
    {% endfor %}
)

SELECT row_number() OVER (ORDER BY _register, _record_id, _row) AS _record, * EXCLUDE (_row)
FROM all_registers
