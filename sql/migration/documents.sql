-- Each id that is searched, with its smallest birth date, sex and citizenship on record.
-- Grain: person_key
-- Storage: scratch
SELECT
    person_key,
    min(person_id) AS person_id,
    min(birth_date) AS birth_date,
    min(sex) AS sex,
    min(citizenship) AS citizenship,
    count(*) AS crossings,
    count(gap_from) AS gaps
FROM migration.document_crossings
GROUP BY person_key
HAVING min(birth_date) IS NOT NULL AND min(sex) IS NOT NULL
