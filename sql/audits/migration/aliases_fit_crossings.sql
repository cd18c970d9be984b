-- The aliases do not seem to belong to these crossings: no one crosses under any of them, or over
-- a tenth of those who do have two birth dates.
-- Action: Check that both sources write their ids alike, leading zeros included, and that each
--   row of the aliases is one person.
-- Severity: warning
FROM migration.alias_counts
WHERE (persons = 0 AND EXISTS (FROM staging.aliases)) OR with_two_birth_dates > persons / 10
