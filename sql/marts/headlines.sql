-- The national figures whose revisions are tracked.
-- Grain: topic, subject, year, measure
WITH figures AS (
    -- No rows. It names the columns, whichever figures follow.
    SELECT '' AS topic, '' AS subject, 0 AS year, '' AS measure, 0::DOUBLE AS value,
        0::DOUBLE AS lower, 0::DOUBLE AS upper, false AS is_provisional,
        0::DOUBLE AS robust_lower, 0::DOUBLE AS robust_upper
    WHERE false
    {% if built('marts.population_totals') %}
    UNION ALL
    SELECT 'accounts', 'nation', year, 'population', population,
        population_lower, population_upper, is_provisional, NULL, NULL
    FROM marts.population_totals
    {% endif %}
    {% if built('marts.population_balance') %}
    {% for component in ('births', 'deaths', 'immigrants', 'emigrants') %}
    UNION ALL
    SELECT 'accounts', 'nation', year, {{ component }}, sum({{ component | name }}),
        NULL, NULL, {{ component.endswith('migrants') }} AND bool_or(is_provisional), NULL, NULL
    FROM marts.population_balance
    GROUP BY year
    {% endfor %}
    {% endif %}
    {% if built('marts.migration_totals') %}
    {% for flow in ('immigrants', 'emigrants', 'net_migration') %}
    UNION ALL
    SELECT 'migration', 'nation', year, {{ flow }}, {{ flow | name }},
        {{ (flow ~ '_lower') | name }}, {{ (flow ~ '_upper') | name }}, is_provisional, NULL, NULL
    FROM marts.migration_totals
    {% endfor %}
    {% endif %}
    {% if built('marts.population_size') %}
    UNION ALL
    SELECT 'study', study, year, 'estimate', estimate, ci_lower, ci_upper, false,
        robust_lower, robust_upper
    FROM marts.population_size
    WHERE dimension = 'total'
    {% endif %}
)

SELECT
    topic,  -- accounts, migration (as classified from crossings), or study
    subject,  -- nation, or the study's name
    year::INTEGER AS year,  -- A population is at 1 January; NULL for a study without years
    measure,  -- population, births, deaths, immigrants, emigrants, net_migration or estimate
    value,  -- Persons; NULL where no estimate exists
    lower,  -- Lower limit; NULL where none exists
    upper,  -- Upper limit; NULL where none exists
    is_provisional,  -- Whether it rests on migration that is not final
    robust_lower,  -- A study's lowest limit over the models that the data allow; otherwise NULL
    robust_upper  -- Its highest. Quote these two first: lower and upper assume one model
FROM figures
ORDER BY topic, subject, year, measure
