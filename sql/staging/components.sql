-- Ready-made counts by birth cohort. An event at age x befalls the cohort that reaches x by
-- 31 December if it comes after the birthday, and else the cohort that reaches x + 1. Without a
-- triangle each gets half, but most infants die in the year of their birth.
-- Grain: year, district_id, area, sex, age, component, triangle
-- Needs: accounts
-- Storage: scratch
{% set open_age = '(FROM staging.open_age)' | sql %}
WITH groups AS NOT MATERIALIZED (
    SELECT
        -- A signed component's gains and losses are split apart, as neither can change its sign
        struct_pack(
            year, component, district_id, area, sex, is_at_event, triangle,
            sign := if(persons < 0, -1, 1)
        ) AS series,
        (year, component) AS pool,
        sex,
        age_from,
        age_to,
        abs(persons) AS persons
    FROM staging.component_groups
),

single_ages AS (
    SELECT unnest(series), age, persons
    FROM _spread_age_groups('groups', 'staging.base_population', {{ open_age }})
),

cohorts AS (
    SELECT
        year, component, district_id, area, sex, triangle,
        if(age IS NULL, NULL, least(age + is_older::INTEGER, {{ open_age }})) AS age,
        sign * persons * if(is_older, 1 - share_after_birthday, share_after_birthday) AS persons
    FROM (
        SELECT
            *,
            CASE
                WHEN NOT is_at_event OR age IS NULL OR triangle = 'lower' THEN 1
                WHEN triangle = 'upper' THEN 0
                WHEN component = 'deaths' AND age = 0
                    THEN {{ accounts.infant_deaths_in_birth_year }}
                ELSE 0.5
            END AS share_after_birthday,
            unnest(if(is_at_event, [false, true], [false])) AS is_older
        FROM single_ages
    )
)

SELECT year, district_id, area, sex, age, component, triangle, sum(persons) AS persons
FROM _spread_unknowns('cohorts', 'staging.base_population', {{ open_age }})
GROUP BY ALL
