-- The period that the crossings cover in full: as configured, or else the months of the first
-- and the last crossing.
-- Grain: one row
-- Needs: migration
SELECT
    coalesce({{ migration.data_from }}, min(month))::DATE AS data_from,
    coalesce({{ migration.data_through }}, last_day(max(month)))::DATE AS data_through
FROM migration.monthly_crossings
