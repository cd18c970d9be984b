-- Every result of one Gamma-Poisson analysis, as lists in the struct `fit`.
CREATE MACRO _gamma_poisson(source, likelihood, pool, leave_out, confidence) AS TABLE
WITH _fitted AS (
    SELECT _popest_gamma_poisson(rows_json, to_json({
        'likelihood': likelihood, 'pool': pool, 'leave_out': leave_out, 'confidence': confidence
    })::VARCHAR) AS fit
    FROM _rows_as_json(source, ['year', 'country', 'apprehended', 'police', 'registered'])
)

SELECT _unless_refused(fit) AS fit FROM _fitted;

-- The irregular population: per year, the total and each country.
CREATE MACRO gamma_poisson(
    source, likelihood := 'exact', pool := 'zeros', leave_out := [], confidence := 0.95
) AS TABLE
SELECT unnest(fit.estimates, max_depth := 2)
FROM _gamma_poisson(source, likelihood, pool, leave_out, confidence);

-- Alpha, beta and phi, with their standard errors.
CREATE MACRO gamma_poisson_parameters(
    source, likelihood := 'exact', pool := 'zeros', leave_out := []
) AS TABLE
SELECT * EXCLUDE (year)
FROM (
    SELECT unnest(fit.parameters, max_depth := 2)
    FROM _gamma_poisson(source, likelihood, pool, leave_out, 0.95)
);

-- Each fitted row, with its expected apprehensions and its residuals.
CREATE MACRO gamma_poisson_residuals(
    source, likelihood := 'exact', pool := 'zeros', leave_out := []
) AS TABLE
SELECT unnest(fit.residuals, max_depth := 2)
FROM _gamma_poisson(source, likelihood, pool, leave_out, 0.95);
