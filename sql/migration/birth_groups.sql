-- The number of ids with each sex and birth date that is searched.
-- Grain: sex, birth_date
-- Storage: scratch
-- Spark: returns
SELECT sex, birth_date, count(*) AS ids
FROM migration.document_crossings
WHERE is_first AND sex IS NOT NULL AND birth_date IS NOT NULL
GROUP BY sex, birth_date
