-- Each record with its compared values as text, in c1, c2 and so on. A date is YYYY-MM-DD, with
-- zeros for an unknown part.
-- Grain: _record
-- Needs: matching
-- Storage: view
SELECT
    _record,
    _person,
    _register_bit,
    _has_duplicates,
    {% for comparison in matching.comparisons %}
    {% set column = comparison.column %}
    {% if comparison.kind == 'date' %}
    coalesce(
        {{ ('_inexact_' ~ column) | name }},
        {{ (column if column == 'birth_date' else '_date_' ~ column) | name }}::VARCHAR
    )
    {% elif matching.splits_names and column in ('given_name', 'family_name') %}
    coalesce(records.{{ column | name }}, full_names.{{ column | name }})
    {% else %}
    records.{{ column | name }}::VARCHAR
    {% endif %}
    AS c{{ comparison.field }},
    {% endfor %}
FROM linkage.keyed_records AS records
{% if matching.splits_names %}
LEFT JOIN linkage.full_names ON full_names.full_name
    = CASE WHEN coalesce(records.given_name, records.family_name) IS NULL THEN records.full_name END
{% endif %}
WHERE _register IN ({{ matching.comparable | sort | values }})
