-- Every result of a Gamma-Poisson study, so that the marts share one fit.
-- For each: study in gamma_poisson_studies
-- Storage: cache
WITH countries AS (FROM {{ ('estimation.input_' ~ key) | table }})

FROM _gamma_poisson('countries', NULL, {{ study.arguments }}::JSON)
