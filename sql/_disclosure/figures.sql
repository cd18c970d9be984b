-- The headline figures of the last build (where vintage is NULL) and of each vintage, rounded as in
-- the marts that they come from.
CREATE TEMPORARY TABLE _figures AS
WITH figures AS (
    SELECT NULL::INTEGER AS vintage, * FROM built.marts.headlines
    UNION ALL BY NAME
    FROM built.meta.vintages
),

counts AS (
    SELECT
        *,
        if(measure = 'population', measure, concat_ws('|', measure, year)) AS _cell,
        any_value(value) FILTER (WHERE measure = 'immigrants') OVER years AS _in,
        any_value(value) FILTER (WHERE measure = 'emigrants') OVER years AS _out
    FROM figures
    WHERE topic IN ('accounts', 'migration')
    WINDOW years AS (PARTITION BY vintage, topic, year)
)

SELECT
    vintage, build_id, topic, subject, year, measure, is_provisional,
    {% for column in ('value', 'lower', 'upper') %}
    CASE
        WHEN measure = 'net_migration' THEN _round_net_limit({{ column | name }}, _in, _out, year)
        ELSE _round({{ column | name }}, _cell)
    END AS {{ column | name }},
    {% endfor %}
    NULL::DOUBLE AS robust_lower,
    NULL::DOUBLE AS robust_upper,
    false AS is_withheld
FROM counts

{% if 'marts.population_size' in built %}
UNION ALL BY NAME

SELECT
    vintage, build_id, topic, subject, year, measure, is_provisional,
    {% for column in ('value', 'lower', 'upper') %}
    _round({{ column | name }} * _factor, _study_cell(subject)) AS {{ column | name }},
    {% endfor %}
    _robust_lower AS robust_lower,  -- A vintage keeps neither
    _robust_upper AS robust_upper,
    _factor IS NULL AND figures.value IS NOT NULL AS is_withheld
FROM (
    SELECT
        figures.*, _robust_lower, _robust_upper,
        -- The counts behind an earlier estimate are not kept. So it is shown only if it equals the
        -- present one, or its interval is so narrow that it cannot rest on a small overlap
        CASE
            WHEN vintage IS NULL OR abs(value - estimate) <= 1e-6 * estimate THEN _scale
            WHEN method IN ('gamma_poisson', 'residual_method') THEN 1
            WHEN method <> 'multiplier_method' AND lower >= 30 AND upper <= 2 * lower THEN 1
        END AS _factor
    FROM figures
    LEFT JOIN _estimates AS now
        ON study = subject AND now.year IS NOT DISTINCT FROM figures.year AND dimension = 'total'
    LEFT JOIN _robust_limits USING (_row)
    WHERE topic = 'study'
) AS figures
{% endif %}
;

CREATE TABLE meta.vintages AS
SELECT vintage, build_id, topic, subject, year, measure, value, lower, upper, is_provisional
FROM _figures
WHERE vintage IS NOT NULL AND NOT is_withheld
ORDER BY ALL;
