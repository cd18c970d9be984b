-- The corrected figures are those of marts.migration_totals, and round as they do. The recorded
-- ones count much the same persons, and take the same draws.
WITH flows AS (
    SELECT
        *,
        {% for figure in ('recorded', 'corrected') %}
        {% for flow in ('immigrants', 'emigrants') %}
        max({{ figure | name }}) FILTER (WHERE measure = {{ flow }}) OVER (PARTITION BY year)
            AS {{ (figure ~ '_' ~ flow) | name }},
        {% endfor %}
        {% endfor %}
        year::VARCHAR AS _cell
    FROM built.marts.migration_correction
)

SELECT
    year,
    measure,
    {% for column, rule, figure in (
        ('recorded', '_round_net(', 'recorded'),
        ('corrected', '_round_net(', 'corrected'),
        ('ci_lower', '_round_net_limit(ci_lower, ', 'corrected'),
        ('ci_upper', '_round_net_limit(ci_upper, ', 'corrected'),
    ) %}
    CASE
        WHEN measure <> 'net_migration' THEN _round_flow({{ column | name }}, measure, _cell)
        ELSE {{ rule | sql }}{{ figure | sql }}_immigrants, {{ figure | sql }}_emigrants, _cell)
    END AS {{ column | name }},
    {% endfor %}
    is_provisional
FROM flows
ORDER BY year, measure
