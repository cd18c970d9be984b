-- What the records say of everyone in migration.shortlist or migration.thinning_sample. known_by is
-- the first as_of, of any classification, by which the crossing had been made.
-- Grain: person_key, year, known_by, sex, birth_date, citizenship, locality_id
-- Storage: scratch
WITH days AS (
    SELECT crossed_on, year(crossed_on)::INTEGER AS year, min(as_of) AS known_by
    FROM migration.daily_crossings
    INNER JOIN (SELECT DISTINCT as_of FROM migration.classifications) AS dates
        ON crossed_on <= as_of
    GROUP BY crossed_on
)

SELECT
    person_key,
    year,
    known_by,
    person_id,
    sex,
    birth_date,
    citizenship,
    locality_id,
    count(*) AS crossings,
    max(crossed_at) AS last_crossed_at
FROM migration.covered_crossings
LEFT JOIN days USING (crossed_on)
-- IS TRUE keeps DuckDB from building the join's table of every crossing
WHERE (person_key IN (
    SELECT person_key FROM migration.shortlist
    UNION ALL
    SELECT person_key FROM migration.thinning_sample
)) IS TRUE
GROUP BY ALL
