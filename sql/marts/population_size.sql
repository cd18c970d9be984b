-- Each study's estimate of a population's size: the total, and each level of each covariate.
-- Never add up rows of different dimensions, years or studies.
-- Grain: study, year, dimension, level
SELECT
    study,  -- The study's name in popest.toml
    method,  -- loglinear or gamma_poisson
    year,  -- NULL where the input has no years
    dimension,  -- total, country, or a covariate's name
    level,  -- The level of that dimension, or total
    observed,  -- Persons on at least one list, or apprehended
    estimate,  -- Estimated size, the observed included; NULL where none exists
    std_error,  -- Standard error of the estimate
    relative_error,  -- Standard error over the estimate, or over the bootstrap's mean
    ci_lower,  -- Lower limit, at the study's confidence
    ci_upper,  -- Upper limit, at the study's confidence
    model,  -- The model in bracket notation, or the likelihood
    warnings  -- What to know before publishing this row, or NULL
FROM (SELECT study, method, unnest(estimates, max_depth := 2) FROM estimation.fits)
