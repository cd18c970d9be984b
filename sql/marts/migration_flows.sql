-- International migrants by district and area.
-- Grain: year, district_id, area, sex, age
SELECT
    year,  -- Year of the migration
    district_id,  -- District of residence, or 'all'
    area,  -- urban, rural or all
    sex,  -- F or M
    age,  -- The year less the year of birth; 100 is 100 and over
    sum(immigrants) AS immigrants,  -- Immigrants
    sum(emigrants) AS emigrants,  -- Emigrants
    sum(immigrants - emigrants) AS net_migration,  -- Immigrants less emigrants
    is_provisional  -- Whether the data end too soon to decide all of the year's crossings
FROM marts.migration_by_locality
INNER JOIN staging.localities USING (locality_id)
GROUP BY ALL
ORDER BY year, district_id, area, sex, age
