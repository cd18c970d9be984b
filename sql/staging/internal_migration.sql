-- Internal moves as delivered, with each age group's bounds. An open group has no age_to.
-- Grain: one delivered row
-- Needs: accounts
-- Storage: scratch
SELECT
    year,
    flow,
    district_id,
    coalesce(area, 'all') AS area,
    sex,
    age_group,
    try_cast(regexp_extract(age_group, '^\d+') AS INTEGER) AS age_from,
    try_cast(regexp_extract(age_group, '-(\d+)$', 1) AS INTEGER) AS age_to,
    other_district_id,
    "count" AS persons,
    list_contains(
        [lower(district_id), area, sex, age_group, lower(other_district_id)], 'total'
    ) AS is_total
FROM raw.internal_migration
