-- Some crossings that a year would use lie outside data_from and data_through, and are not used.
-- Widen the period under [migration] if the files cover those dates in full.
-- Severity: warning
SELECT DISTINCT quality.year, value AS crossings
FROM quality.crossings AS quality
INNER JOIN migration.years ON abs(quality.year - years.year) <= 1
WHERE measure = 'outside_period' AND value > 0
