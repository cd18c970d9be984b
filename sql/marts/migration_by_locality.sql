-- International migrants by locality, with those of unknown locality spread over the localities.
-- Grain: year, locality_id, sex, age
SELECT
    year,  -- Year of the migration
    locality_id,  -- Locality of residence, or 'all'
    sex,  -- F or M
    age,  -- The year less the year of birth; 100 is 100 and over
    sum(CASE WHEN flow = 'immigration' THEN persons ELSE 0 END) AS immigrants,  -- Immigrants
    sum(CASE WHEN flow = 'emigration' THEN persons ELSE 0 END) AS emigrants,  -- Emigrants
    is_provisional  -- Whether the data end too soon to decide all of the year's crossings
FROM migration.allocated_flows
INNER JOIN migration.years USING (year)
GROUP BY ALL
ORDER BY year, locality_id, sex, age
