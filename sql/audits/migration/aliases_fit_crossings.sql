-- The aliases do not seem to belong to these crossings. They join no two ids that cross, or over a
-- tenth of the joined persons have two birth dates, or one id gathers many strangers.
-- Action: Check that both sources write their ids alike, leading zeros included, and that each
--   row of the aliases is one person.
-- Severity: warning
FROM migration.alias_counts
WHERE (persons = 0 AND EXISTS (FROM staging.aliases))
    OR with_two_birth_dates > persons / 10 OR with_many_ids_too > 0
