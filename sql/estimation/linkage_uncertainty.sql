-- What errors of probabilistic linkage add to each log-linear estimate from linked registers.
-- Scenario 1 is the strict threshold, 2 the loose one, and the later ones are drawn at random.
-- Scenario -1 is corrected for missed and false links, and -2 and -3 are that correction's limits.
-- Grain: study, year, dimension, level
-- Needs: relinked_studies
-- Storage: view
WITH relinked AS (
    {% for name, study in relinked_studies.items() %}
    {{ between(loop, 'UNION ALL') }}
    SELECT {{ name }} AS study, {{ study.normal_limit }}::DOUBLE AS z, *
    FROM {{ ('estimation.relinked_' ~ name) | table }}
    {% endfor %}
),

summaries AS (
    SELECT
        study,
        year,
        dimension,
        level,
        any_value(z) AS z,
        floor(min(observed)) AS fewest_observed,
        max(estimate) FILTER (WHERE scenario = 1) AS strict_estimate,
        max(estimate) FILTER (WHERE scenario = 2) AS loose_estimate,
        count(estimate) FILTER (WHERE scenario > 2) AS draws,
        max(estimate) FILTER (WHERE scenario = -1) AS best_corrected,
        count(estimate) FILTER (WHERE scenario < 0) AS corrections,
        min(estimate) FILTER (WHERE scenario < 0) AS lowest_corrected,
        max(estimate) FILTER (WHERE scenario < 0) AS highest_corrected,
        -- The variance between imputations, by Rubin's rule for multiple imputation
        var_samp(estimate ORDER BY scenario) FILTER (WHERE scenario > 2)
            * (1 + 1 / draws) AS variance
    FROM relinked
    GROUP BY study, year, dimension, level
)

SELECT
    sizes.*,
    summaries.* EXCLUDE (study, year, dimension, level),
    coalesce(draws + corrections, 0) = {{ linkage.draws + 3 }} AND estimate IS NOT NULL
        AS has_all_draws,
    CASE WHEN estimate IS NOT NULL THEN best_corrected END AS corrected,
    -- On each side, the distances due to sampling, to the draws and to the correction add as
    -- squares
    CASE WHEN has_all_draws AND ci_lower IS NOT NULL THEN greatest(
        fewest_observed,
        corrected - sqrt(
            (estimate - ci_lower) ** 2
            + z ** 2 * (variance + ((corrected - lowest_corrected) / 1.96) ** 2)
        )
    ) END AS corrected_lower,
    CASE WHEN has_all_draws THEN corrected + sqrt(
        (ci_upper - estimate) ** 2
        + z ** 2 * (variance + ((highest_corrected - corrected) / 1.96) ** 2)
    ) END AS corrected_upper,
    list_filter([
        CASE WHEN NOT has_all_draws AND estimate IS NOT NULL THEN {
            'code': 'drawn_linkage_has_no_estimate',
            'message': 'Under some drawn linkages there is no estimate, so there is no interval.'
        } END,
        CASE WHEN greatest(strict_estimate, loose_estimate) > ci_upper
            OR least(strict_estimate, loose_estimate) < ci_lower
        THEN {
            'code': 'threshold_moves_estimate',
            'message': 'The threshold moves the estimate beyond its sampling error. Quote the '
                || 'corrected estimate, and the strict and the loose one too.'
        } END,
        CASE WHEN corrected < ci_lower OR corrected > ci_upper THEN {
            'code': 'link_errors_move_estimate',
            'message': 'Missed and false links move the estimate beyond its sampling error. Quote '
                || 'the corrected estimate in marts.population_size_linkage, or the robust limits.'
        } END
    ], lambda warning: warning IS NOT NULL) AS linkage_warnings
FROM (SELECT study, unnest(estimates, max_depth := 2) FROM estimation.fits) AS sizes
LEFT JOIN summaries
    ON (sizes.study, sizes.year, sizes.dimension, sizes.level)
    IS NOT DISTINCT FROM (summaries.study, summaries.year, summaries.dimension, summaries.level)
WHERE sizes.study IN ({{ relinked_studies | values }})
