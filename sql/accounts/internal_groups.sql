-- Internal moves in five-year groups, and an open one.
-- Grain: year, flow, district_id, area, sex, age_from, is_open
-- Storage: scratch
WITH counted AS (FROM accounts.internal_rows WHERE left_out IS NULL),

regrouped AS (
    -- 16-19 is treated as the group that starts at 15
    SELECT *, age_from // 5 * 5 AS group_from, 1 AS share FROM counted WHERE age_group <> '40-49'
    UNION ALL
    SELECT *, 40, 2 / 3 FROM counted WHERE age_group = '40-49'
    UNION ALL
    SELECT *, 45, 1 / 3 FROM counted WHERE age_group = '40-49'
)

SELECT
    year,
    flow,
    district_id,
    area,
    sex,
    group_from AS age_from,
    age_to IS NULL AS is_open,
    sum(persons * share) AS persons
FROM regrouped
GROUP BY ALL
