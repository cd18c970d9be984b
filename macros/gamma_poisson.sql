-- Every result of one Gamma-Poisson analysis, as lists in the struct `fit`. The option `part` asks
-- for one list only. _others is a hash of the input's other columns, such as sex, by which two real
-- rows of one country are told from one row given twice.
CREATE MACRO _gamma_poisson(source, options) AS TABLE
WITH _distinct_rows AS (
    SELECT
        *,
        hash(*COLUMNS(
            lambda c: lower(c) NOT IN ('year', 'country', 'apprehended', 'police', 'registered')
        ))::VARCHAR AS _others
    FROM (SELECT *, count(*) AS _repeats, 1 AS _constant FROM _input(source) GROUP BY ALL)
),

_fitted AS (
    SELECT _popest_gamma_poisson(
        _few_enough(count(*), list(_distinct_rows)), to_json(options)::VARCHAR
    ) AS fit
    FROM (FROM _distinct_rows LIMIT 1000001) AS _distinct_rows
)

SELECT _unless_refused(fit) AS fit FROM _fitted;

-- The rows of one of those lists.
CREATE MACRO _gamma_poisson_part(
    source, part, likelihood, pool, leave_out, alpha_by, beta_by, gamma, variance := 'model',
    bootstrap := 0, confidence := 0.95, seed := 1, resample := 'parametric', compare := []
) AS TABLE
SELECT unnest(fit[part], max_depth := 2)
FROM _gamma_poisson(source, {
    'part': part, 'likelihood': likelihood, 'pool': pool, 'leave_out': leave_out,
    'alpha_by': alpha_by, 'beta_by': beta_by, 'gamma': gamma, 'variance': variance,
    'bootstrap': bootstrap, 'confidence': confidence, 'seed': seed, 'resample': resample,
    'compare': compare
});

-- The irregular population: per year, the total, each level of each covariate and each country.
CREATE MACRO gamma_poisson(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, variance := 'model', bootstrap := 0, confidence := 0.95, seed := 1,
    resample := 'parametric'
) AS TABLE
FROM _gamma_poisson_part(
    source, 'estimates', likelihood, pool, leave_out, alpha_by, beta_by, gamma,
    variance, bootstrap, confidence, seed, resample
);

-- For each row of `gamma_poisson`: the bias-corrected size, and ratios to judge it by.
CREATE MACRO gamma_poisson_totals(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, variance := 'model', bootstrap := 0, confidence := 0.95, seed := 1,
    resample := 'parametric'
) AS TABLE
FROM _gamma_poisson_part(
    source, 'totals', likelihood, pool, leave_out, alpha_by, beta_by, gamma,
    variance, bootstrap, confidence, seed, resample
);

-- The parameters, with their standard errors.
CREATE MACRO gamma_poisson_parameters(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, variance := 'model'
) AS TABLE
SELECT * EXCLUDE (year)
FROM _gamma_poisson_part(
    source, 'parameters', likelihood, pool, leave_out, alpha_by, beta_by, gamma, variance
);

-- This specification, those one change away from it and those in `compare`, side by side.
CREATE MACRO gamma_poisson_models(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, compare := []
) AS TABLE
FROM _gamma_poisson_part(
    source, 'models', likelihood, pool, leave_out, alpha_by, beta_by, gamma, compare := compare
);

-- Each year's total with each country in turn left out of the fit.
CREATE MACRO gamma_poisson_influence(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL
) AS TABLE
FROM _gamma_poisson_part(
    source, 'influence', likelihood, pool, leave_out, alpha_by, beta_by, gamma
);

-- Each fitted row: its expected apprehensions, its residuals and its points in the plots.
CREATE MACRO gamma_poisson_residuals(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL
) AS TABLE
FROM _gamma_poisson_part(
    source, 'residuals', likelihood, pool, leave_out, alpha_by, beta_by, gamma
);

-- The least-squares fit of the linearised model, and the correlations in its scatter plots.
CREATE MACRO gamma_poisson_linearised(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL
) AS TABLE
FROM _gamma_poisson_part(
    source, 'linearised', likelihood, pool, leave_out, alpha_by, beta_by, gamma
);
