-- The nation's components of change, crude rates and age structure.
-- Grain: year
SELECT
    year,  -- Calendar year
    mid_year_population,  -- The mean of opening and closing
    birth_rate,  -- Births per 1,000 of the mid-year population
    death_rate,  -- Deaths per 1,000 of the mid-year population
    natural_increase,  -- Births less deaths
    natural_increase_rate,  -- Natural increase per 1,000 of the mid-year population
    immigration_rate,  -- Immigrants per 1,000 of the mid-year population
    emigration_rate,  -- Emigrants per 1,000 of the mid-year population
    net_migration,  -- Immigrants less emigrants, and any migration supplied as a net figure
    net_migration_rate,  -- Net migration per 1,000 of the mid-year population
    net_internal_migration_rate,  -- Arrivals less departures, per 1,000 of the mid-year population
    sex_ratio,  -- Males per 100 females, at mid-year
    median_age,  -- The exact age that halves the mid-year population; at most the open age
    child_dependency_ratio,  -- Persons under 15 per 100 aged 15 to 64, at mid-year
    old_age_dependency_ratio,  -- Persons of 65 and over per 100 aged 15 to 64, at mid-year
    dependency_ratio,  -- Persons under 15, or of 65 and over, per 100 aged 15 to 64, at mid-year
    opening,  -- Usual residents on 1 January
    births,  -- Live births
    deaths,  -- Deaths
    immigrants,  -- Migrants from abroad
    emigrants,  -- Migrants to other countries
    arrivals,  -- Movers within the country who arrived in any of these places
    departures,  -- Movers within the country who left any of these places
    closing,  -- Usual residents on the next 1 January
    females,  -- Females at mid-year
    males,  -- Males at mid-year
    aged_0_14,  -- Persons under 15 at mid-year
    aged_15_64,  -- Persons aged 15 to 64 at mid-year
    aged_65_plus,  -- Persons of 65 and over at mid-year
    is_provisional,  -- Whether this or an earlier year's migration is not final
    adjustments  -- Other gains and losses that were supplied, such as statistical corrections
FROM accounts.indicators
WHERE district_id IS NULL
ORDER BY year
