-- Demographic indicators. The rows with no district are the nation's.
-- Grain: year, district_id
-- Needs: accounts
-- Storage: scratch
WITH flows AS (
    SELECT
        year,
        district_id,
        {% for column in ('opening', 'closing') + components %}
        sum({{ column | name }}) AS {{ column | name }},
        {% endfor %}
        bool_or(is_provisional) AS is_provisional
    FROM marts.population_balance
    GROUP BY GROUPING SETS ((year, district_id), (year))
),

-- Each 1 January gives half of its own year's mid-year population, and half of the last year's.
mid_year AS (
    SELECT
        year - shift AS year,
        district_id,
        age,
        sum(population) / 2 AS persons,
        _total(population, sex = 'F') / 2 AS females,
        _total(population, sex = 'M') / 2 AS males
    FROM marts.population
    CROSS JOIN range(2) AS shifts (shift)
    GROUP BY GROUPING SETS ((year - shift, district_id, age), (year - shift, age))
),

cumulated AS (
    SELECT
        *,
        sum(persons) OVER (PARTITION BY year, district_id ORDER BY age) AS through_age,
        sum(persons) OVER (PARTITION BY year, district_id) / 2 AS half
    FROM mid_year
),

structure AS (
    SELECT
        year,
        district_id,
        sum(persons) AS mid_year_population,
        sum(females) AS females,
        sum(males) AS males,
        -- An open age inside one of these groups leaves it unknown
        CASE WHEN open_age >= 15 THEN _total(persons, age < 15) END AS aged_0_14,
        CASE WHEN open_age >= 65 THEN _total(persons, age BETWEEN 15 AND 64) END AS aged_15_64,
        CASE WHEN open_age >= 65 THEN _total(persons, age >= 65) END AS aged_65_plus,
        -- The persons of one completed age are taken to be spread evenly over its year
        arg_min(least(age + 1 - (through_age - half) / persons, open_age), age)
            FILTER (WHERE through_age >= half - 1e-9 AND half > 0 AND persons > 0) AS median_age
    FROM cumulated, staging.open_age
    GROUP BY year, district_id, open_age
)

SELECT
    flows.* REPLACE (immigrants - emigrants + flows.net_migration AS net_migration),
    structure.* EXCLUDE (year, district_id),
    births - deaths AS natural_increase,
    {% for rate, events in [
        ('birth', 'births'),
        ('death', 'deaths'),
        ('natural_increase', 'births - deaths'),
        ('immigration', 'immigrants'),
        ('emigration', 'emigrants'),
        ('net_migration', 'immigrants - emigrants + flows.net_migration'),
        ('net_internal_migration', 'arrivals - departures'),
    ] %}
    1000 * _ratio({{ events | sql }}, mid_year_population) AS {{ (rate ~ '_rate') | name }},
    {% endfor %}
    100 * _ratio(males, females) AS sex_ratio,
    100 * _ratio(aged_0_14, aged_15_64) AS child_dependency_ratio,
    100 * _ratio(aged_65_plus, aged_15_64) AS old_age_dependency_ratio,
    100 * _ratio(aged_0_14 + aged_65_plus, aged_15_64) AS dependency_ratio
FROM flows
INNER JOIN structure
    ON structure.year = flows.year AND structure.district_id IS NOT DISTINCT FROM flows.district_id
