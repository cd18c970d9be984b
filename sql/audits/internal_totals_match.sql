-- Some total rows of internal migration differ from the sum of their parts. The parts stand;
-- ask the supplier which is right.
-- Severity: warning
{% set dimensions = ['district_id', 'area', 'sex', 'age_group', 'other_district_id'] %}
WITH sums AS (
    SELECT
        year,
        flow,
        {% for dimension in dimensions %}
        CASE WHEN grouping({{ dimension | name }}) = 1 THEN 'total' ELSE {{ dimension | name }} END
            AS {{ (dimension ~ '_label') | name }},
        {% endfor %}
        sum(persons) AS sum_of_parts
    FROM staging.internal_migration
    WHERE NOT is_total
    GROUP BY year, flow, CUBE (district_id, area, sex, age_group, other_district_id)
)

SELECT
    totals.year,
    totals.flow,
    district_id,
    area,
    sex,
    age_group,
    other_district_id,
    persons AS total,
    coalesce(sum_of_parts, 0) AS sum_of_parts
FROM staging.internal_migration AS totals
LEFT JOIN sums
    ON totals.year = sums.year
    AND totals.flow = sums.flow
    {% for dimension in dimensions %}
    AND lower(coalesce({{ dimension | name }}, 'total'))
        = lower({{ (dimension ~ '_label') | name }})
    {% endfor %}
WHERE is_total AND abs(persons - coalesce(sum_of_parts, 0)) > 1e-6
