-- The number of crossings with each birth date, and of those that have a sex too.
-- Grain: birth_date
-- Storage: scratch
-- Spark: returns
SELECT birth_date, count(*) AS crossings, count(sex) AS with_sex
FROM staging.crossings
GROUP BY birth_date
