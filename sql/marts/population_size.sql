-- Each study's estimate of a population's size: the total, and each level of each covariate.
-- Never add up rows of different dimensions, years or studies.
-- Grain: study, year, dimension, level
-- Needs: studies
-- Reads: estimation.warnings
SELECT
    study,  -- The study's name in popest.toml
    method,  -- The estimator: the name of the study's section in popest.toml
    year,  -- NULL where the input has no years
    dimension,  -- total, country, trim_step, or a covariate's name
    level,  -- The level of that dimension, or total
    observed,  -- Persons on at least one list, or apprehended; NULL for the residual method
    estimate,  -- Estimated size, the observed included; NULL where none exists
    std_error,  -- Standard error of the estimate
    relative_error,  -- Standard error over the estimate, or over the bootstrap's mean
    ci_lower,  -- Lower limit, at the study's confidence
    ci_upper,  -- Upper limit, at the study's confidence; NULL where the data set none
    model,  -- The model in bracket notation, the family, or the likelihood
    warnings,  -- What to know before publishing this row, or NULL
    warning_codes,  -- The codes of those warnings, in their order and with commas between, or NULL
    robust_lower,  -- Lowest limit of the models that the data allow; NULL where none is fitted
    robust_upper  -- Highest limit of those models; the two are a range, and no confidence interval
FROM (
    {% if relinked_studies %}
    -- Each robust limit moves outwards as far as errors of linkage move the interval's
    SELECT sizes.* REPLACE (
        sizes.robust_lower * least(corrected_lower / nullif(sizes.ci_lower, 0),
            corrected / nullif(sizes.estimate, 0), 1) AS robust_lower,
        sizes.robust_upper * greatest(corrected_upper / nullif(sizes.ci_upper, 0),
            corrected / nullif(sizes.estimate, 0), 1) AS robust_upper
    )
    FROM (
        SELECT study, method, unnest(estimates, max_depth := 2),
            generate_subscripts(estimates, 1) AS place
        FROM estimation.fits
    ) AS sizes
    LEFT JOIN estimation.linkage_uncertainty AS own
        ON (sizes.study, sizes.year, sizes.dimension, sizes.level)
        IS NOT DISTINCT FROM (own.study, own.year, own.dimension, own.level)
    ORDER BY list_position({{ studies | list }}, sizes.study), place
    {% else %}
    SELECT study, method, unnest(estimates, max_depth := 2) FROM estimation.fits
    {% endif %}
)
