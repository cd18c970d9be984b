-- Every result of a log-linear study, so that the marts share one fit.
-- For each: study in loglinear_studies
-- Storage: cache
WITH cells AS (FROM {{ ('estimation.input_' ~ key) | table }})

FROM _loglinear(
    'cells',
    {{ study.list_names }},
    {{ study.covariates }},
    {{ study.model }},
    {{ study.criterion }},
    {{ study.max_order }},
    {{ study.empty_cells }},
    [{{ study.odds_ratio }}],
    {{ study.dependence }},
    {{ study.ci }},
    {{ study.bootstrap }},
    {{ study.confidence }},
    {{ study.seed }}
)
