-- One file's rows as typed values, in the file's order, each with the first fault found in it.
WITH as_text AS (
    SELECT
        {% for field in fields %}
        {% set text = ('nullif(trim(c%d::VARCHAR), \'\')' % field.position) | sql %}
        {% if field.is_typed %}
        c{{ field.position }}
        {% elif field.spellings %}
        CASE lower({{ text }})
            {% for theirs, ours in field.spellings.items() %}
            WHEN {{ theirs }} THEN {{ ours }}
            {% endfor %}
            ELSE {{ text }}
        END
        {% else %}
        {{ text }}
        {% endif %}
        AS text_{{ loop.index }},
        {% endfor %}
    FROM {{ scan }}
),

typed AS (
    SELECT
        *,
        {% for field in fields %}
        {% set text = ('text_%d' % loop.index) | sql %}
        {% if field.column.type == 'choice' %}
        CASE WHEN {{ text }} IN ({{ field.column.choices | values }}) THEN {{ text }} END
        {% elif field.column.type == 'boolean' %}
        try_cast({{ text }} AS BOOLEAN)
        {% else %}
        {{ ('_read_' ~ field.column.type) | name }}({{ text }})
        {% endif %}
        AS {{ ('_' ~ field.name) | name }},
        {% endfor %}
    FROM as_text
)

SELECT
    {% for field in fields %}
    {{ ('_' ~ field.name) | name }} AS {{ field.name | name }},
    {% endfor %}
    CASE
        WHEN false THEN NULL::STRUCT(column_name VARCHAR, fault VARCHAR, value VARCHAR)
        {% for field in fields %}
        {% if not field.column.nullable %}
        WHEN text_{{ loop.index }} IS NULL THEN ({{ field.name }}, 'empty', NULL)
        {% endif %}
        WHEN text_{{ loop.index }} IS NOT NULL AND {{ ('_' ~ field.name) | name }} IS NULL
            THEN ({{ field.name }}, 'invalid', text_{{ loop.index }}::VARCHAR)
        {% endfor %}
        {% if in_order %}
        WHEN {{ ('_' ~ in_order[1]) | name }} < {{ ('_' ~ in_order[0]) | name }}
            THEN ({{ in_order[1] }}, 'too_early', NULL)
        {% endif %}
    END AS _fault
FROM typed
