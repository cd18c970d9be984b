-- The nation's international migrants in each year, with the limits of provisional figures.
-- Grain: year
{% set zero = 'CASE WHEN has_ended THEN 0 END' | sql %}
SELECT
    year,  -- Year of the migration
    coalesce(immigrants, 0) AS immigrants,  -- Immigrants
    coalesce(emigrants, 0) AS emigrants,  -- Emigrants
    coalesce(net_migration, 0) AS net_migration,  -- Immigrants less emigrants
    years.is_provisional,  -- Whether the data end too soon to decide all of the year's crossings
    coalesce(immigrants_lower, 0) AS immigrants_lower,  -- Lower limit of immigrants
    coalesce(immigrants_upper, {{ zero }}) AS immigrants_upper,  -- Upper limit; NULL until the year has ended
    coalesce(emigrants_lower, 0) AS emigrants_lower,  -- Lower limit of emigrants
    coalesce(emigrants_upper, {{ zero }}) AS emigrants_upper,  -- Upper limit; NULL until the year has ended
    coalesce(net_migration_lower, {{ zero }}) AS net_migration_lower,  -- Lower limit; NULL until the year has ended
    coalesce(net_migration_upper, {{ zero }}) AS net_migration_upper  -- Upper limit; NULL until the year has ended
FROM migration.years
LEFT JOIN (FROM migration.flow_limits WHERE district_id IS NULL) USING (year)
WHERE has_look_back
ORDER BY year
