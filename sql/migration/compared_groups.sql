-- The groups with whose ids those of each sex and birth date are compared. One is their own. Two
-- strangers can fit by chance, and to measure how often, the other is a control: the group of that
-- sex that is next in size. Its pairs are weighted to the size of the group itself.
-- Grain: sex, birth_date, is_control
-- Storage: scratch
WITH groups AS (
    SELECT
        *,
        coalesce(lag(birth_date) OVER by_size, lead(birth_date) OVER by_size) AS control_date,
        coalesce(lag(ids) OVER by_size, lead(ids) OVER by_size) AS control_ids
    FROM migration.birth_groups
    WINDOW by_size AS (PARTITION BY sex ORDER BY ids, birth_date)
)

SELECT
    sex,
    birth_date,
    is_control,
    if(is_control, control_date, birth_date) AS other_birth_date,
    if(is_control, (ids - 1) / control_ids, 1) AS weight
FROM groups
CROSS JOIN unnest([false, true]) AS kinds (is_control)
WHERE ids > 1
