-- What became of each calendar year's crossings.
-- Storage: scratch
SELECT
    'migration' AS step, 'crossings' AS subject, year(month) AS year, measure, sum(value) AS value
FROM migration.monthly_crossings
UNPIVOT (value FOR measure IN (recorded, outside_period, unlisted_locality))
GROUP BY ALL

UNION ALL

-- Every traveller with a tie is shortlisted.
SELECT 'migration', 'crossings', year, 'dropped_as_ties', sum(crossings)
FROM (
    SELECT year(crossed_on) AS year, count(*) AS crossings
    FROM migration.shortlisted_crossings
    GROUP BY ALL
    UNION ALL
    SELECT year(crossed_on), -count(*) FROM migration.net_crossings GROUP BY ALL
)
WHERE year IN (SELECT year FROM migration.cuts WHERE is_published)
GROUP BY ALL
