-- The results that every fitted method has, for each of its studies.
-- Grain: study
-- Needs: fitted_studies
-- Storage: view
{% for name, study in fitted_studies.items() %}
{{ between(loop, 'UNION ALL') }}
SELECT
    {{ name }} AS study,
    {{ study.method }} AS method,
    fit.estimates,
    fit.models,
    fit.parameters,
    fit.bootstraps
FROM {{ ('estimation.' ~ study.method ~ '_' ~ name) | table }}
{% endfor %}
