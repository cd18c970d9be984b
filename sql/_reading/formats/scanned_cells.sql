-- A text file's cells as it writes them, though parse_dates.sql has stored most dates as times.
SELECT
    {% if date_forms %}
    * EXCLUDE ({% for n in date_forms %}c{{ n }}, {% endfor %}),
    {% else %}
    *,
    {% endif %}
    {% for n, form in date_forms.items() %}
    coalesce(c{{ n }}, strftime(_parsed_{{ n }}, {{ form.whole }})) AS c{{ n }},
    c{{ n }} AS _unparsed_{{ n }},
    {% endfor %}
    rowid AS _n
FROM {{ table }}
