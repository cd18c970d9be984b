-- A text file's cells, with each date as a time if strftime would give its text back, and otherwise
-- as text. Calling strftime is slower than ruling out what else strptime takes: words such as
-- "epoch", and numbers that lack a digit, which leave the text short unless it has extra spaces.
WITH parsed AS (
    SELECT
        *,
        {% for n, form in date_forms.items() %}
        try_strptime(c{{ n }}, {{ form.whole }}) AS _time_{{ n }},
        {% endfor %}
    FROM ({{ cells }})
),

tested AS (
    SELECT
        *,
        {% for n, form in date_forms.items() %}
        CASE
            WHEN _time_{{ n }} >= TIMESTAMP '1800-01-01'
                AND strlen(c{{ n }}) = {{ form.length }}
                AND c{{ n }} BETWEEN '0' AND ':'  -- It starts with a digit
                AND NOT ends_with(c{{ n }}, ' ')
                AND NOT contains(c{{ n }}, '  ')
                AND NOT contains(c{{ n }}, chr(9))
                THEN _time_{{ n }}::{{ form.type | sql }}
        END AS _parsed_{{ n }},
        {% endfor %}
    FROM parsed
)

SELECT
    * EXCLUDE ({% for n in date_forms %}c{{ n }}, _time_{{ n }}, {% endfor %}),
    {% for n, form in date_forms.items() %}
    CASE WHEN _parsed_{{ n }} IS NULL THEN c{{ n }} END AS c{{ n }},
    {% endfor %}
FROM tested
