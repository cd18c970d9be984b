-- How far each closing stock may lie below and above its estimate, where migration is provisional
-- or corrected. That is the margin of error of the cohort's migration in that year and all before
-- it, plus the undecided who have no probability (`unlearnt`).
-- The rows with no district are the nation's.
-- Grain: year, district_id, area, sex, age
-- Storage: scratch
{% set z = migration.z if migration else 0 %}
WITH carried AS (
    SELECT
        components.* REPLACE (
            years.year AS year, least(age + years.year - components.year, open_age) AS age
        )
    FROM accounts.components
    INNER JOIN accounts.years ON components.year <= years.year
    CROSS JOIN staging.open_age
    WHERE measure IN ('variance', 'unlearnt')
)

SELECT
    year,
    district_id,
    area,
    sex,
    age,
    {% for margin, component in [('below', 'emigrants'), ('above', 'immigrants')] %}
    _margin_of_error(amount, measure, true, {{ z }})
        + _total(amount, measure = 'unlearnt' AND component = {{ component }})
        AS {{ margin | name }},
    {% endfor %}
FROM carried
GROUP BY GROUPING SETS ((year, district_id, area, sex, age), (year))
