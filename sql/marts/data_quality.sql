-- What each step read, rejected, repaired, excluded, imputed and linked.
-- Grain: step, subject, year, measure
WITH measures AS (
    {% for table in built('quality.*') %}
    {{ between(loop, 'UNION ALL BY NAME') }}
    FROM {{ table | table }}
    {% endfor %}
)

SELECT
    step,  -- read, migration, accounts, linkage or estimation
    subject,  -- The source, flow, component or study that is measured
    year::INTEGER AS year,  -- NULL where the measure spans all years
    measure,  -- What is counted
    value::DOUBLE AS value  -- A count, or a share from 0 to 1 where the measure ends in _share
FROM measures
ORDER BY ALL
