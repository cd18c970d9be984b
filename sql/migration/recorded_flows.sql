-- Migrants counted by what is on record for them. NULL is unknown.
-- Grain: year, flow, locality_id, sex, age
-- Storage: scratch
SELECT year, flow, locality_id, sex, cohort_age(year, birth_date) AS age, count(*) AS persons
FROM migration.migrants
INNER JOIN migration.travellers USING (year, person_id)
GROUP BY ALL
