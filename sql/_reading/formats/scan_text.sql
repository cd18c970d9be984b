-- The needed columns of a text file. Nothing is left to DuckDB's own detection.
-- With `spare` fields beyond the header's, the rows may differ in width.
{% set width = layout.headers | length %}
WITH fields AS (
    FROM read_csv(
        {{ path }},
        auto_detect = false,
        hive_partitioning = false,
        compression = 'none',
        header = {{ layout.has_header }},
        skip = {{ layout.header_line - layout.has_header }},
        delim = {{ layout.separator }},
        quote = '"',
        escape = '"',
        max_line_size = {{ line_bytes }},
        {% if spare %}
        -- A field that a row lacks is NULL, and an empty one is not.
        null_padding = true,
        nullstr = chr(10),
        {% endif %}
        columns = {
            {% for position in range(width + spare) %}
            c{{ position }}: {{ types.get(position, 'VARCHAR') }},
            {% endfor %}
        }
    )
)

{% if spare %}
{% macro joined(first) %}
concat({% for n in range(first, width + spare) %}c{{ n }}, {% endfor %}'')
{% endmacro %}
SELECT
    {% for position in types %}
    nullif(c{{ position }}, '') AS c{{ position }},
    {% endfor %}
    -- It must match `TextLayout.fits`. The row-by-row reader may split a row with a quotation
    -- mark differently, and skips one that is blank.
    CASE
        WHEN c{{ layout.named_width - 1 }} IS NOT NULL AND c{{ width }} IS NULL THEN NULL
        WHEN c{{ width }} IS NOT NULL
            AND regexp_full_match({{ joined(layout.named_width) | sql }}, '[ \t\x{a0}\x00\x1a]*')
            THEN NULL
        WHEN regexp_matches({{ joined(0) | sql }}, '"|^[^\pL\pN]*$') THEN 'doubtful'
        ELSE 'certain'
    END AS _wrong_width
FROM fields
{% else %}
SELECT {% for position in types %}c{{ position }}, {% endfor %} FROM fields
{% endif %}
