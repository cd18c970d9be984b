-- The estimates of a study by the residual or the multiplier method.
-- Grain: year, dimension, level
-- For each: study in formula_studies
-- Storage: cache
WITH counts AS (FROM {{ ('estimation.input_' ~ key) | table }})

FROM {{ study.method | name }}('counts', covariates := {{ study.covariates }})
