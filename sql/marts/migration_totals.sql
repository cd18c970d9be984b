-- The nation's international migrants in each year, with limits if provisional or corrected.
-- Grain: year
SELECT
    year,  -- Year of the migration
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
WHERE district_id IS NULL AND has_look_back
ORDER BY year
