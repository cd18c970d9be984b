-- International migrants by citizenship.
-- Grain: year, citizenship
SELECT
    year,  -- Year of the migration
    coalesce(citizenship, 'unknown') AS citizenship,  -- The latest on record, or 'unknown'
    _total(amount, flow = 'immigration') AS immigrants,  -- Immigrants
    _total(amount, flow = 'emigration') AS emigrants,  -- Emigrants
    immigrants - emigrants AS net_migration,  -- Immigrants less emigrants
    is_provisional  -- Whether the data end too soon to decide all of the year's crossings
FROM migration.expected_migrants
INNER JOIN migration.years USING (year)
WHERE is_latest AND measure = 'persons'
GROUP BY year, 2, is_provisional
ORDER BY year, 2
