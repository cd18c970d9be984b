-- Internal moves by single year of age: Sprague's split of the closed groups, and the open group
-- spread like the national base population of that sex.
-- Grain: year, flow, district_id, area, sex, age
-- Storage: scratch
{% set open_age = '(FROM staging.open_age)' | sql %}
WITH all_groups AS (
    FROM accounts.internal_groups
    {% if built('accounts.internal_children') %}
    UNION ALL BY NAME
    SELECT *, age_from + 4 AS age_to FROM accounts.internal_children
    {% endif %}
),

groups AS (
    SELECT *, struct_pack(year, component := flow, district_id, area, sex) AS series, year AS pool
    FROM all_groups
),

cells AS (
    SELECT unnest(series), age, persons
    FROM _spread_age_groups('groups', 'staging.base_population', {{ open_age }})
)

SELECT
    year,
    component AS flow,
    district_id,
    area,
    sex,
    least(age, {{ open_age }})::INTEGER AS age,
    sum(persons) AS persons
FROM _spread_unknowns('cells', 'staging.base_population', {{ open_age }})
GROUP BY 1, 2, 3, 4, 5, 6
HAVING sum(persons) > 0
