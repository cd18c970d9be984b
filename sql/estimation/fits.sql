-- The results that every method has, for every study.
-- Grain: study
-- Needs: studies
-- Storage: view
{% for name, study in studies.items() %}
{{ between(loop, 'UNION ALL') }}
SELECT {{ name }} AS study, {{ study.method }} AS method, fit.estimates, fit.models, fit.parameters
FROM {{ ('estimation.' ~ study.method ~ '_' ~ name) | table }}
{% endfor %}
