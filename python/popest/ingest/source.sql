-- The rows of a source's files that could be read. _row numbers them from 1, rejected rows too.
WITH all_files AS (
    SELECT
        {% for name, type in columns.items() %}
        NULL::{{ type | sql }} AS {{ name | name }},
        {% endfor %}
        NULL::BIGINT AS _row
    WHERE false
    {% for table, rows_before in tables.items() %}
    UNION ALL BY NAME
    SELECT * EXCLUDE (_fault), rowid + {{ rows_before + 1 }} AS _row
    FROM {{ table | table }}
    WHERE _fault IS NULL
    {% endfor %}
)

{% if country %}
SELECT all_files.* REPLACE (coalesce(countries.code, all_files.citizenship) AS citizenship)
FROM all_files
LEFT JOIN raw.countries ON all_files.citizenship = countries.spelling
{% else %}
FROM all_files
{% endif %}
