-- Which of the studies' results rest on so few persons that they would give the number back.

-- An estimate from lists is worked out from the overlap of the lists, and can be solved for it.
-- The relative error of a count is about 1 / sqrt(count). So if the estimate of the unseen has an
-- error of over a third, it rests on a cell of under 9 persons, and is withheld. A bootstrap may
-- show that only by an upper limit of over twice the unseen. A Gamma-Poisson estimate is never
-- withheld: it is a function of the registered that is less exact than their rounded count.
CREATE TEMPORARY TABLE _estimates AS
SELECT
    *,
    _level_cell(study, dimension, level) AS _cell,
    _round(observed, _cell) AS _observed,
    estimate - observed AS _unseen,
    CASE method
        WHEN 'gamma_poisson' THEN false
        WHEN 'residual_method' THEN false
        WHEN 'multiplier_method' THEN _is_small(_observed)
        ELSE coalesce(
            _is_small(_observed) OR std_error > _unseen / 3 + 1
                OR ci_upper - observed > 2 * _unseen + 3,
            true
        )
    END AS _is_withheld,
    -- A multiplier's estimate is its count over a known share, so it is made from the rounded count
    CASE
        WHEN _is_withheld THEN NULL
        WHEN method = 'multiplier_method' THEN _observed / observed
        ELSE 1
    END AS _scale,
    dimension IN ('total', 'trim_step') OR _observed <> 0 OR _round(estimate * _scale, _cell) <> 0
        AS _is_shown
FROM (
    SELECT rowid AS _row, * FROM built.marts.population_size
    UNION ALL BY NAME  -- An older warehouse lacks these columns
    SELECT NULL::DOUBLE AS robust_lower, NULL::DOUBLE AS robust_upper WHERE false
);

CREATE TEMPORARY MACRO _has_total(of_study, of_year) AS EXISTS (
    FROM _estimates AS own
    WHERE own.study = of_study AND own.year IS NOT DISTINCT FROM of_year
        AND own.dimension = 'total' AND NOT own._is_withheld
);

-- The fits to a table with a small cell. A reader could try each possible value of that cell, and
-- see which one gives the published deviance or parameters.
CREATE TEMPORARY TABLE _sparse_fits AS
SELECT study, year FROM _estimates WHERE dimension = 'total' AND _is_withheld
{% if 'marts.list_overlap' in built %}
UNION
SELECT study, year
FROM built.marts.list_overlap
WHERE _is_small(_round(persons, _level_cell(study, 'registers', registers)))
{% endif %}
;

-- A robust limit comes from another model, which may hang on a small cell where the chosen one does
-- not. So it is withheld if its unseen are over twice the estimate's, or under half. Where the lists'
-- overlap has no small cell, the total's limits are sound, and a level's may lie twice as far out.
CREATE TEMPORARY TABLE _robust_limits AS
WITH sound_totals AS (
    SELECT
        study, year,
        (robust_lower - observed) / nullif(_unseen, 0) AS _least,
        (robust_upper - observed) / nullif(_unseen, 0) AS _most
    FROM _estimates AS own
    WHERE dimension = 'total' AND method = 'loglinear' AND {{ 'marts.list_overlap' in built }}
        AND NOT EXISTS (
            FROM _sparse_fits AS sparse
            WHERE sparse.study = own.study AND sparse.year IS NOT DISTINCT FROM own.year
        )
),

judged AS (
    SELECT
        own.*,
        method <> 'gamma_poisson' AND robust_lower - observed
            < least(coalesce(_least, 1), 1) * _unseen / 2 - 3 AS _hides_lower,
        method <> 'gamma_poisson' AND robust_upper - observed
            > coalesce(_most, 1) * _unseen * 2 + 3 AS _hides_upper
    FROM _estimates AS own
    LEFT JOIN sound_totals AS total
        ON total.study = own.study AND total.year IS NOT DISTINCT FROM own.year
)

SELECT
    _row,
    CASE WHEN NOT _hides_lower THEN _round(robust_lower * _scale, _cell) END AS _robust_lower,
    CASE WHEN NOT _hides_upper THEN _round(robust_upper * _scale, _cell) END AS _robust_upper,
    coalesce(_hides_lower OR _hides_upper, false) AS _hides_limit
FROM judged;
