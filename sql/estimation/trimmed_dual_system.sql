-- Every result of a trimmed dual-system study.
-- For each: study in trimmed_studies
-- Storage: cache
WITH cells AS (FROM {{ ('estimation.input_' ~ key) | table }})

FROM _trimmed_dual_system(
    'cells',
    {{ study.list_names }},
    {{ study.trim_by }},
    {{ study.trim_levels }},
    {{ study.confidence }}
)
