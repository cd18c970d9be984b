-- This specification, those one change away from it and those in `compare`, side by side.
CREATE MACRO gamma_poisson_models(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL, compare := []
) AS TABLE
SELECT unnest(fit.models, max_depth := 2)
FROM _gamma_poisson(source, 'models', struct_insert(
    _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma),
    compare := compare
));

-- Each year's total with each country in turn left out of the fit.
CREATE MACRO gamma_poisson_influence(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL
) AS TABLE
SELECT unnest(fit.influence, max_depth := 2)
FROM _gamma_poisson(
    source, 'influence', _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma)
);

-- Each fitted row: its expected apprehensions, its residuals and its points in the plots.
CREATE MACRO gamma_poisson_residuals(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL
) AS TABLE
SELECT unnest(fit.residuals, max_depth := 2)
FROM _gamma_poisson(
    source, 'residuals', _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma)
);

-- The least-squares fit of the linearised model, and the correlations in its scatter plots.
CREATE MACRO gamma_poisson_linearised(
    source, likelihood := 'exact', pool := NULL, leave_out := [], alpha_by := [], beta_by := [],
    gamma := NULL
) AS TABLE
SELECT unnest(fit.linearised, max_depth := 2)
FROM _gamma_poisson(
    source, 'linearised', _gamma_poisson_model(likelihood, pool, leave_out, alpha_by, beta_by, gamma)
);
