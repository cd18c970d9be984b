-- Internal migration has age groups that cannot be split. Give five-year groups (16-19 and 40-49
-- are also known), and an open group that starts at a multiple of five from 25.
-- Severity: error
SELECT DISTINCT age_group
FROM staging.internal_migration
WHERE age_group NOT IN ('total', '16-19', '40-49')
    AND NOT (age_from % 5 = 0 AND coalesce(age_to = age_from + 4, age_from >= 25))
