-- The migrants as recorded and as corrected for unrecorded crossings, the latest year first.
SELECT *, ci_lower AS corrected_lower, ci_upper AS corrected_upper
FROM marts.migration_correction
ORDER BY year DESC, list_position(['immigrants', 'emigrants'], measure)
