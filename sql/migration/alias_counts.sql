-- The persons whom the aliases give crossings under several ids, and those of them whose birth
-- dates differ.
-- Grain: one row
-- Storage: cache
WITH persons AS (
    SELECT min(birth_date) <> max(birth_date) AS has_two_birth_dates, count(*) AS kinds_of_record
    FROM (
        SELECT DISTINCT person_key, recorded_as, birth_date
        FROM staging.crossings
        WHERE person_id IN (SELECT person_id FROM staging.aliases)
    ) AS records
    GROUP BY person_key
    HAVING min(recorded_as) <> max(recorded_as)
)

SELECT
    count(*) AS persons,
    count(*) FILTER (WHERE has_two_birth_dates) AS with_two_birth_dates,
    count(*) FILTER (WHERE has_two_birth_dates AND kinds_of_record > 10) AS with_many_ids_too
FROM persons
