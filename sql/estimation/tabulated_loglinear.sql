-- The persons in each pattern of a study's registers, by covariate.
-- Grain: year, each register, each covariate
-- For each: study in register_studies
-- Storage: view
SELECT
    _year AS year,
    {% for list in study.config.registers %}
    {{ list | name }},
    {% endfor %}
    {% for covariate in study.config.covariates %}
    coalesce({{ covariate | name }}::VARCHAR, 'unknown') AS {{ covariate | name }},
    {% endfor %}
    count(*) AS "count"
FROM {{ ('estimation.members_' ~ key) | table }}
GROUP BY ALL
