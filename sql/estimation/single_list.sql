-- Every result of a single-list study, so that the marts share one fit.
-- For each: study in single_list_studies
-- Storage: cache
WITH sightings AS (FROM {{ ('estimation.input_' ~ key) | table }})

FROM _single_list(
    'sightings',
    {{ study.family }},
    {{ study.covariates }},
    {{ study.continuous }},
    {{ study.confidence }}
)
