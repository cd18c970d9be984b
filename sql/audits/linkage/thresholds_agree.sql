-- The threshold of probabilistic linkage moves these totals beyond their sampling error.
-- Action: Quote the corrected estimate of marts.population_size_linkage, with the strict and the
--   loose one, or review doubtful pairs.
-- Severity: warning
SELECT
    study,
    year,
    round(estimate) AS estimate,
    round(strict_estimate) AS strict,
    round(loose_estimate) AS loose
FROM marts.population_size_linkage
WHERE dimension = 'total' AND 'threshold_moves_estimate' IN split(warning_codes, ', ')
