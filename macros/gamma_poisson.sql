-- The results of one Gamma-Poisson analysis, as lists in the struct `fit`: only the list named
-- `part`, or all of them if that is NULL. _rest stands for the columns that the model may not
-- use, which still tell a second row of a country from a row given twice.
CREATE MACRO _gamma_poisson(source, part, options) AS TABLE
WITH _distinct_rows AS (
    SELECT
        *,
        hash(*COLUMNS(
            lambda c: lower(c) NOT IN ('year', 'country', 'apprehended', 'police', 'registered')
        ))::VARCHAR AS _rest
    FROM (SELECT *, count(*) AS _times, 1 AS _one FROM _input(source) GROUP BY ALL)
),

_fitted AS (
    SELECT _popest_gamma_poisson(
        to_json(list(_distinct_rows))::VARCHAR, to_json({'part': part, 'options': options})::VARCHAR
    ) AS fit
    FROM _distinct_rows
)

SELECT _unless_refused(fit) AS fit FROM _fitted;

CREATE MACRO _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma) AS {
    'likelihood': likelihood, 'pool': pool, 'leave_out': leave_out,
    'alpha_by': alpha_by, 'beta_by': beta_by, 'gamma': gamma
};

-- The irregular population: per year, the total, each level of each covariate and each country.
CREATE MACRO gamma_poisson(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, variance := 'model', bootstrap := 0, confidence := 0.95, seed := 1,
    resample := 'parametric'
) AS TABLE
SELECT unnest(fit.estimates, max_depth := 2)
FROM _gamma_poisson(source, 'estimates', struct_insert(
    _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma),
    variance := variance, bootstrap := bootstrap, confidence := confidence, seed := seed,
    resample := resample
));

-- For each row of `gamma_poisson`: the bias-corrected size, and ratios to judge it by.
CREATE MACRO gamma_poisson_totals(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, variance := 'model', bootstrap := 0, confidence := 0.95, seed := 1,
    resample := 'parametric'
) AS TABLE
SELECT unnest(fit.totals, max_depth := 2)
FROM _gamma_poisson(source, 'totals', struct_insert(
    _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma),
    variance := variance, bootstrap := bootstrap, confidence := confidence, seed := seed,
    resample := resample
));

-- The parameters, with their standard errors.
CREATE MACRO gamma_poisson_parameters(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, variance := 'model'
) AS TABLE
SELECT * EXCLUDE (year)
FROM (
    SELECT unnest(fit.parameters, max_depth := 2)
    FROM _gamma_poisson(source, 'parameters', struct_insert(
        _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma),
        variance := variance
    ))
);
