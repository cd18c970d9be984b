-- International migrants by locality, with those of unknown locality spread over the localities.
-- Grain: year, locality_id, sex, age
SELECT
    year,  -- Year of the migration
    locality_id,  -- Locality of residence, or 'all'
    sex,  -- F or M
    age,  -- The year less the year of birth; 100 is 100 and over
    _total(amount, flow = 'immigration') AS immigrants,  -- Immigrants
    _total(amount, flow = 'emigration') AS emigrants,  -- Emigrants
    immigrants - emigrants AS net_migration,  -- Immigrants less emigrants
    is_provisional  -- Whether the data end too soon to decide all of the year's crossings
FROM migration.allocated_flows
INNER JOIN migration.years USING (year)
WHERE measure = 'persons'
GROUP BY year, locality_id, sex, age, is_provisional
ORDER BY year, locality_id, sex, age
