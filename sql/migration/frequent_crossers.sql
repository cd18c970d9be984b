-- Persons with implausibly many crossings in a year: lorry drivers, or a placeholder id that
-- stands for many people. They are classified like everyone else.
-- Grain: year, person_id
-- Needs: migration
SELECT year, person_id, sum(records.crossings)::BIGINT AS crossings
FROM migration.traveller_records AS records
WHERE person_key IN (
    SELECT person_key
    FROM migration.crossing_summaries
    WHERE crossings > {{ migration.max_yearly_crossings }}
)
GROUP BY year, person_key, person_id
HAVING sum(records.crossings) > {{ migration.max_yearly_crossings }}
