-- Probabilistic linkage compares no name, or no date, of these registers. Persons who share the
-- rest may be joined, which lowers the estimate.
-- Action: In the registers' `columns`, map given_name and family_name, or full_name; and
--   birth_date, or birth_year, birth_month and birth_day. Or give a column's kind in
--   linkage.compare.
-- Severity: warning
-- Needs: matching
{% for kind in ('name', 'date') %}
{{ between(loop, 'UNION ALL') }}
SELECT {{ kind }} AS not_compared, _register_name({{ registers | list }}, register) AS register
FROM linkage.profiles
GROUP BY profiles.register
HAVING count(coalesce(
    {% for comparison in matching.comparisons if comparison.kind == kind %}
    c{{ comparison.field }},
    {% endfor %}
    NULL
)) = 0
{% endfor %}
