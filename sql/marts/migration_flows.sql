-- International migrants by district and area. Limits differ from the estimate only in a
-- provisional or corrected year, and do not add up: marts.migration_totals has the nation's.
-- Grain: year, district_id, area, sex, age
SELECT
    year,  -- Year of the migration
    district_id,  -- District of residence, or 'all'
    area,  -- urban, rural or all
    sex,  -- F or M
    age,  -- The year less the year of birth; 100 is 100 and over
    immigrants,  -- Immigrants
    emigrants,  -- Emigrants
    net_migration,  -- Immigrants less emigrants
    is_provisional,  -- Whether the data end too soon to decide all of the year's crossings
    immigrants_lower,  -- Lower limit of immigrants
    immigrants_upper,  -- Upper limit of immigrants; NULL until the year has ended
    emigrants_lower,  -- Lower limit of emigrants
    emigrants_upper,  -- Upper limit of emigrants; NULL until the year has ended
    net_migration_lower,  -- Lower limit of net migration; NULL until the year has ended
    net_migration_upper  -- Upper limit of net migration; NULL until the year has ended
FROM migration.flow_limits
WHERE district_id IS NOT NULL
ORDER BY year, district_id, area, sex, age
