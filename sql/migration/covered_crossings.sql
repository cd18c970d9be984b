-- The crossings inside the period that the files cover in full. Outside it, a crossing that
-- seems unrecorded may only be undelivered.
-- Grain: one recorded crossing
-- Storage: view
SELECT crossings.*
FROM staging.crossings
CROSS JOIN migration.period
WHERE crossed_on BETWEEN data_from AND data_through
