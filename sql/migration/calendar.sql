-- Every year that is configured or that the data reach, and how far it can be classified.
-- Grain: year
-- Needs: migration
-- Storage: scratch
WITH years AS (
    SELECT unnest(range(year(data_from), year(data_through) + 1))::INTEGER AS year
    FROM migration.period
    UNION
    SELECT unnest({{ migration.years }})
)

SELECT
    year,
    year IN ({{ migration.years | values }}) AS is_configured,
    data_through,
    make_date(year, 12, 31) AS year_end,
    make_date(year, 12, 31) + {{ migration.window - 1 }} AS final_on,
    make_date(year, 1, 1) - {{ migration.window if migration.looks_back else 0 }} >= data_from
        AS has_look_back
FROM years
CROSS JOIN migration.period
