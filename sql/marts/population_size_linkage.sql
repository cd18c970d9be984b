-- Each log-linear estimate from linked registers, allowing for errors of probabilistic linkage: at
-- a strict and a loose threshold, and corrected, with an interval that allows for that correction.
-- Grain: study, year, dimension, level
-- Needs: relinked_studies
-- Reads: estimation.warnings
SELECT
    study,  -- The study's name in popest.toml
    year,  -- NULL where the study has no years
    dimension,  -- total, or a covariate's name
    level,  -- The level of that dimension, or total
    estimate,  -- As in marts.population_size, at the chosen threshold
    strict_estimate,  -- With only the links above the strict threshold
    loose_estimate,  -- With all links above the loose threshold
    CASE WHEN has_all_draws THEN sqrt(variance) END
        AS linkage_std_error,  -- The estimate's standard deviation over the drawn linkages
    corrected_lower AS ci_lower,  -- Lower limit of `corrected`, at the study's confidence
    corrected_upper AS ci_upper,  -- Upper limit of `corrected`
    nullif(array_to_string([warnings] || [added.message FOR added IN linkage_warnings], ' '), '')
        AS warnings,  -- What to know before publishing this row, or NULL
    nullif(array_to_string([warning_codes] || [added.code FOR added IN linkage_warnings], ', '), '')
        AS warning_codes,  -- Those warnings' codes, in their order and with commas, or NULL
    corrected  -- The estimate corrected for the missed and false links of marts.missed_links
FROM estimation.linkage_uncertainty
ORDER BY study, year, dimension <> 'total', dimension, level
