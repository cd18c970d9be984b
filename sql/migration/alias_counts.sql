-- The persons who cross under an alias, and those of them whose crossings have two birth dates.
-- Grain: one row
-- Storage: cache
WITH persons AS (
    SELECT min(birth_date) <> max(birth_date) AS has_two_birth_dates
    FROM staging.crossings
    WHERE person_id IN (SELECT person_id FROM staging.aliases)
    GROUP BY person_key
    HAVING bool_or(recorded_as <> person_id)
)

SELECT count(*) AS persons, count(*) FILTER (WHERE has_two_birth_dates) AS with_two_birth_dates
FROM persons
