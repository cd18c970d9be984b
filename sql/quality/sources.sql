-- Each source's rows: read = rejected + filtered + kept.
-- Storage: scratch
SELECT 'read' AS step, source AS subject, NULL::INTEGER AS year, measure, value
FROM (SELECT *, read - rejected - filtered AS kept FROM raw.row_counts)
UNPIVOT (value FOR measure IN (read, rejected, filtered, kept))
