-- The sex or the age of over 5% of these people is unknown, and is spread like the known ones,
-- or evenly where none is known. Check those columns before publishing by sex or age.
-- Severity: warning
SELECT imputed.subject, imputed.year, imputed.measure, imputed.value AS persons
FROM marts.data_quality AS imputed
INNER JOIN marts.data_quality AS counted USING (step, subject, year)
WHERE imputed.measure IN ('imputed_sex', 'imputed_age')
    AND counted.measure IN ('persons', 'counted')
    AND imputed.value > 0.05 * counted.value
