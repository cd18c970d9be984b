CREATE MACRO _loglinear_rows(source, options) AS TABLE
FROM _rows_as_json(
    source, options['lists']::VARCHAR[] || options['covariates']::VARCHAR[] || ['year', 'count']
);

-- Every result of one log-linear analysis, as lists in the struct `fit`.
CREATE MACRO _loglinear(source, options) AS TABLE
SELECT _unless_refused(fit) AS fit
FROM (
    SELECT _popest_loglinear(rows_json, to_json(options)::VARCHAR) AS fit
    FROM _loglinear_rows(source, options)
);

-- `compare` says which other models to fit: none, the chosen one's rivals, or all.
CREATE MACRO _loglinear_options(
    compare, lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous, ci := 'fixed', bootstrap := 0, confidence := 0.95, seed := 1
) AS {
    'compare': compare, 'lists': lists, 'covariates': covariates, 'model': model,
    'criterion': criterion, 'max_order': max_order, 'empty_cells': empty_cells,
    'odds_ratio': odds_ratio::DOUBLE, 'dependence': dependence, 'heterogeneity': heterogeneity,
    'classes': classes, 'erroneous': to_json(erroneous), 'ci': ci, 'bootstrap': bootstrap,
    'confidence': confidence, 'seed': seed
};

-- A population's size from the overlap of lists: the total, and each level of each covariate.
CREATE MACRO loglinear(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [], ci := 'reselect',
    bootstrap := 500, confidence := 0.95, seed := 1,
    heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
SELECT unnest(fit.estimates, max_depth := 2)
FROM _loglinear(source, _loglinear_options(
    'all', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous, ci, bootstrap, confidence, seed
));

-- The models whose limits make the total's robust limits in `loglinear`.
CREATE MACRO loglinear_robust(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [], ci := 'reselect',
    bootstrap := 500, confidence := 0.95, seed := 1,
    heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
SELECT unnest(fit.robust_models, max_depth := 2)
FROM _loglinear(source, _loglinear_options(
    'all', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous, ci, bootstrap, confidence, seed
));

-- The rows of `loglinear` under each of several assumed odds ratios between lists.
CREATE MACRO loglinear_sensitivity(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratios := [1 / 2, 2 / 3, 1, 3 / 2, 2], dependence := [],
    ci := 'reselect', bootstrap := 500, confidence := 0.95, seed := 1,
    heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
WITH _fitted AS (
    SELECT _odds_ratio, _popest_loglinear(rows_json, to_json(_loglinear_options(
        'all', lists, covariates, model, criterion, max_order, empty_cells, _odds_ratio, dependence,
        heterogeneity, classes, erroneous, ci, bootstrap, confidence, seed
    ))::VARCHAR) AS fit
    FROM _loglinear_rows(source, {'lists': lists, 'covariates': covariates})
    CROSS JOIN (
        SELECT unnest(CASE
            WHEN list_count(odds_ratios) > 0 THEN list_sort(list_distinct(odds_ratios::DOUBLE[]))
            ELSE error('loglinear_sensitivity: odds_ratios is empty. Give some, as in [0.5, 1, 2].')
        END) AS _odds_ratio
    )
)

SELECT _odds_ratio AS odds_ratio, unnest(_unless_refused(fit).estimates, max_depth := 2)
FROM _fitted;

-- The rows of `loglinear` under each of several assumed shares of erroneous records: in each list
-- in turn, and then in all the lists at once. The other lists keep their shares in `erroneous`.
CREATE MACRO loglinear_erroneous(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [], ci := 'reselect',
    bootstrap := 500, confidence := 0.95, seed := 1,
    heterogeneity := NULL, classes := 2, erroneous := NULL, shares := [0, 0.01, 0.02, 0.05, 0.1]
) AS TABLE
WITH _assumptions AS (
    SELECT _group, _share, json_merge_patch(
        coalesce(to_json(erroneous), '{}'),
        to_json(map(_group, list_transform(_group, lambda _: _share)))
    ) AS _erroneous
    FROM (
        SELECT unnest(list_append(
            list_transform(lists, lambda _list: [_list]), list_distinct(lists)
        )) AS _group
    )
    CROSS JOIN (
        SELECT unnest(CASE
            WHEN list_count(shares) > 0 THEN list_distinct(shares::DOUBLE[])
            ELSE error('loglinear_erroneous: shares is empty. Give some, as in [0, 0.05].')
        END) AS _share
    )
),

_fitted AS (
    SELECT _group, _share, _unless_refused(fit).estimates AS _estimates
    FROM (
        SELECT _group, _share, _popest_loglinear(rows_json, to_json(_loglinear_options(
            'all', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio,
            dependence, heterogeneity, classes, _erroneous, ci, bootstrap, confidence, seed
        ))::VARCHAR) AS fit
        FROM _loglinear_rows(source, {'lists': lists, 'covariates': covariates})
        CROSS JOIN _assumptions
    )
)

SELECT
    CASE WHEN len(_group) = 1 THEN _group[1] ELSE 'all lists' END AS erroneous_list,
    _share AS erroneous_share,
    unnest(_row)
FROM (SELECT *, unnest(_estimates) AS _row, generate_subscripts(_estimates, 1) AS _place FROM _fitted)
ORDER BY len(_group), list_position(lists, _group[1]), _share, _place;

-- The bootstrap behind each row of `loglinear`: its mean, its standard error and its failures.
CREATE MACRO loglinear_bootstrap(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [], ci := 'reselect',
    bootstrap := 500, seed := 1, heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
SELECT unnest(fit.replicates, max_depth := 2)
FROM _loglinear(source, _loglinear_options(
    'none', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous, ci, bootstrap, 0.95, seed
));

-- The models that the search tried, best first, each with its fit and its estimate.
CREATE MACRO loglinear_models(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [],
    heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
SELECT unnest(fit.models, max_depth := 2)
FROM _loglinear(source, _loglinear_options(
    'rivals', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous
));

-- The chosen model's parameters.
CREATE MACRO loglinear_parameters(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [],
    heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
SELECT unnest(fit.parameters, max_depth := 2)
FROM _loglinear(source, _loglinear_options(
    'none', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous
));

-- Each cell's observed and fitted count under the chosen model, the unseen cells included.
CREATE MACRO loglinear_cells(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', max_order := 2,
    empty_cells := 'keep', odds_ratio := NULL, dependence := [],
    heterogeneity := NULL, classes := 2, erroneous := NULL
) AS TABLE
SELECT unnest(fit.cells, max_depth := 2)
FROM _loglinear(source, _loglinear_options(
    'none', lists, covariates, model, criterion, max_order, empty_cells, odds_ratio, dependence,
    heterogeneity, classes, erroneous
));
