-- The nation's international migrants, in five-year groups of the year less the year of birth.
-- Grain: year, sex, age_from
SELECT
    year,  -- Year of the migration
    sex,  -- F or M
    age // 5 * 5 AS age_from,  -- The group's first age; 100 is 100 and over
    sum(immigrants) AS immigrants,  -- Immigrants
    sum(emigrants) AS emigrants,  -- Emigrants
    sum(immigrants) - sum(emigrants) AS net_migration,  -- Immigrants less emigrants
    is_provisional  -- Whether the data end too soon to decide all of the year's crossings
FROM marts.migration_flows
GROUP BY ALL
ORDER BY year, sex, age_from
