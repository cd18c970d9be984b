-- Every component of change that the project has, in the districts and areas of the base
-- population. The measure `persons` is the count. Uncertain migration also has `variance` and
-- `unlearnt` (the undecided who have no probability), which give its limits. Where the base is
-- moved to 1 January, `lower_less_upper` has the deaths known to follow the birthday, less those
-- known to precede it.
-- Grain: year, district_id, area, sex, age, component, measure
WITH delivered AS (
    -- No rows. It names the columns, whichever components follow.
    SELECT year, '' AS component, district_id, area, sex, age, '' AS measure, 0::DOUBLE AS amount
    FROM staging.base_population, accounts.years
    WHERE false
    {% for table in built('accounts.vital_events') + built('accounts.internal_migration') %}
    UNION ALL
    SELECT year, flow, district_id, area, sex, age, 'persons', persons FROM {{ table | table }}
    {% endfor %}
    {% if built('migration.allocated_flows') %}
    UNION ALL
    SELECT
        year,
        CASE flow WHEN 'immigration' THEN 'immigrants' ELSE 'emigrants' END,
        district_id, area, sex, age, measure, amount
    FROM migration.allocated_flows
    INNER JOIN staging.localities USING (locality_id)
    {% endif %}
    {% if built('staging.components') %}
    UNION ALL
    SELECT year, component, district_id, area, sex, age, 'persons', persons FROM staging.components
    UNION ALL
    SELECT
        year, component, district_id, area, sex, age, 'lower_less_upper',
        if(triangle = 'lower', persons, -persons)
    FROM staging.components
    WHERE component = 'deaths' AND triangle IS NOT NULL
        AND year IN (SELECT year FROM accounts.base_day WHERE is_moved)
    {% endif %}
),

in_latest_districts AS (
    SELECT delivered.* REPLACE (
        coalesce(becomes, district_id) AS district_id, amount * coalesce(share, 1) AS amount
    )
    FROM delivered
    LEFT JOIN accounts.district_shares USING (year, district_id)
    WHERE year IN (FROM accounts.component_years)
),

base AS (
    SELECT
        CASE WHEN min(district_id) = max(district_id) THEN min(district_id) END AS only_district,
        CASE WHEN min(area) = max(area) THEN min(area) END AS only_area
    FROM accounts.counted_base
)

-- If the base's only district is 'all', every component goes there. A component in 'all' goes to
-- the base's district if it has just one. Likewise for areas.
SELECT
    year,
    CASE
        WHEN 'all' IN (district_id, only_district) THEN coalesce(only_district, 'all')
        ELSE district_id
    END AS district_id,
    CASE WHEN 'all' IN (area, only_area) THEN coalesce(only_area, 'all') ELSE area END AS area,
    sex,
    least(age, open_age) AS age,
    component,
    measure,
    sum(amount) AS amount
FROM in_latest_districts, base, staging.open_age
GROUP BY ALL
