-- The population account: each birth cohort's opening stock, its components of change, and its
-- closing stock.
-- Grain: year, district_id, area, sex, age
-- Source: National Bureau of Statistics of Moldova (n.d.), method of calculation (whose formula adds deaths where its text subtracts them)
-- Needs: accounts
WITH changes AS (
    -- The base enters as a gain in the year before base_year
    SELECT {{ accounts.base_year - 1 }} AS year, district_id, area, sex, age, population AS change
    FROM accounts.base
    UNION ALL
    SELECT
        year,
        district_id,
        area,
        sex,
        age,
        CASE WHEN component IN ('deaths', 'emigrants', 'departures') THEN -amount ELSE amount END
    FROM accounts.components
    WHERE measure = 'persons' AND year IN (SELECT year FROM accounts.years)
),

-- A cohort opens a year with the sum of all its earlier changes. It is a year older in each year.
openings AS (
    SELECT
        years.year,
        district_id,
        area,
        sex,
        least(age + years.year - changes.year, open_age) AS age,
        sum(change) AS opening
    FROM changes
    INNER JOIN accounts.years ON changes.year < years.year
    CROSS JOIN staging.open_age
    GROUP BY ALL
),

cells AS (
    SELECT
        year,
        district_id,
        area,
        sex,
        age::INTEGER AS age,
        is_provisional,
        CASE WHEN has_limits THEN coalesce(below, 0) END AS below,
        CASE WHEN has_limits THEN coalesce(above, 0) END AS above,
        coalesce(opening, 0) AS opening,
        {% for component in components %}
        _total(amount, component = {{ component }} AND measure = 'persons')
            AS {{ component | name }},
        {% endfor %}
    FROM accounts.years
    CROSS JOIN (SELECT DISTINCT district_id, area FROM changes)
    CROSS JOIN unnest(['F', 'M']) AS sexes (sex)
    CROSS JOIN (SELECT unnest(generate_series(0, open_age)) AS age FROM staging.open_age)
    LEFT JOIN openings USING (year, district_id, area, sex, age)
    LEFT JOIN accounts.components USING (year, district_id, area, sex, age)
    LEFT JOIN accounts.margins_of_error USING (year, district_id, area, sex, age)
    GROUP BY ALL
)

SELECT
    year,  -- Calendar year
    district_id,  -- District, or 'all'
    area,  -- urban, rural or all
    sex,  -- F or M
    age,  -- The year less the year of birth; the highest age is that age and over
    opening,  -- The cohort on 1 January
    births,  -- Live births
    deaths,  -- Deaths
    immigrants,  -- Migrants from abroad
    emigrants,  -- Migrants to other countries
    arrivals,  -- Movers from elsewhere in the country
    departures,  -- Movers to elsewhere in the country
    opening + births - deaths + immigrants - emigrants + arrivals - departures
        + net_migration + adjustments AS closing,  -- The cohort on the next 1 January
    is_provisional,  -- Whether this or an earlier year's migration is not final
    closing - below AS closing_lower,  -- Lower limit, given the doubt in migration; do not sum
    closing + above AS closing_upper,  -- Upper limit, given the doubt in migration; do not sum
    net_migration,  -- Migration supplied only as a net figure; not immigrants less emigrants
    adjustments  -- Other gains and losses that were supplied, such as statistical corrections
FROM cells
ORDER BY year, district_id, area, sex, age
