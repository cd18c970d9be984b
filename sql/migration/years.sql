-- The configured years, and whether the data cover the windows around their crossings.
-- Grain: year
-- Needs: migration
SELECT
    year,
    data_through,
    make_date(year, 1, 1) - {{ migration.window_days }} >= data_from AS has_look_back,
    make_date(year, 12, 31) + {{ migration.window_days - 1 }} > data_through AS is_provisional
FROM unnest({{ migration.years }}) AS configured (year)
CROSS JOIN migration.period
