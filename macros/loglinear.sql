-- Every result of one log-linear analysis, as lists in the struct `fit`.
CREATE MACRO _loglinear(
    source, lists, covariates, model, criterion, empty_cells, bootstrap, confidence, seed
) AS TABLE
WITH _fitted AS (
    SELECT _popest_loglinear(rows_json, to_json({
        'lists': lists, 'covariates': covariates, 'model': model, 'criterion': criterion,
        'empty_cells': empty_cells, 'bootstrap': bootstrap, 'confidence': confidence, 'seed': seed
    })::VARCHAR) AS fit
    FROM _rows_as_json(source, lists::VARCHAR[] || covariates::VARCHAR[] || ['year', 'count'])
)

SELECT _unless_refused(fit) AS fit FROM _fitted;

-- A population's size from the overlap of lists: the total, and each level of each covariate.
CREATE MACRO loglinear(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic',
    empty_cells := 'keep', bootstrap := 500, confidence := 0.95, seed := 1
) AS TABLE
SELECT unnest(fit.estimates, max_depth := 2)
FROM _loglinear(
    source, lists, covariates, model, criterion, empty_cells, bootstrap, confidence, seed
);

-- The bootstrap behind each row of `loglinear`: its mean, its spread and its failures.
CREATE MACRO loglinear_bootstrap(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic',
    empty_cells := 'keep', bootstrap := 500, seed := 1
) AS TABLE
SELECT unnest(fit.replicates, max_depth := 2)
FROM _loglinear(source, lists, covariates, model, criterion, empty_cells, bootstrap, 0.95, seed);

-- Every model tried, with its fit and its estimate.
CREATE MACRO loglinear_models(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', empty_cells := 'keep'
) AS TABLE
SELECT unnest(fit.models, max_depth := 2)
FROM _loglinear(source, lists, covariates, model, criterion, empty_cells, 0, 0.95, 1);

-- The chosen model's parameters.
CREATE MACRO loglinear_parameters(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', empty_cells := 'keep'
) AS TABLE
SELECT unnest(fit.parameters, max_depth := 2)
FROM _loglinear(source, lists, covariates, model, criterion, empty_cells, 0, 0.95, 1);

-- Each cell's observed and fitted count under the chosen model, the unseen cells included.
CREATE MACRO loglinear_cells(
    source, lists, covariates := [], model := 'stepwise', criterion := 'bic', empty_cells := 'keep'
) AS TABLE
SELECT unnest(fit.cells, max_depth := 2)
FROM _loglinear(source, lists, covariates, model, criterion, empty_cells, 0, 0.95, 1);
