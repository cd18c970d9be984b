-- The components source has births at an age above 0. The age is the child's, not the mother's.
-- Severity: error
SELECT year, age, sum(persons) AS births
FROM staging.components
WHERE component = 'births' AND age > 0 AND persons > 0
GROUP BY ALL
