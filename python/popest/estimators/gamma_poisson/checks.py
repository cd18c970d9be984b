"""Refusing tables that cannot determine a model's parameters."""

import numpy as np

from popest.core.errors import DataError
from popest.core.warnings import CodedWarning, warning
from popest.estimators.gamma_poisson.design import Design, levels_of
from popest.estimators.gamma_poisson.pooling import Row
from popest.estimators.gamma_poisson.specification import NoFitError, Specification
from popest.estimators.numerics.arrays import Floats
from popest.estimators.results import Names

# The rows needed beyond one for each coefficient: one for phi, and one more, without which the fit
# would be perfect and have no error to measure.
SPARE_ROWS = 2
MAX_PARAMETERS = 500
MAX_ROWS = 100_000
# Each country is left out in turn, so the work grows as countries times rows times parameters.
MAX_WORK = 200_000_000


def check_apprehensions(given: list[Row]) -> None:
    if not any(row.apprehended for row in given):
        raise DataError(
            '"apprehended" is 0 in every row, so there is nothing to estimate from. '
            "Check that it is the right column."
        )


def check_size(rows: list[Row], specification: Specification) -> None:
    """To be called before the design is made."""
    covariates = (*specification.alpha_by, *specification.beta_by)
    parameters = 2 + sum(len({row.level(name) for row in rows}) - 1 for name in covariates)
    work = len({row.country for row in rows}) * len(rows) * parameters
    for what, size, limit in (
        ("parameters", parameters, MAX_PARAMETERS),
        ("rows", len(rows), MAX_ROWS),
        ("countries times rows times parameters", work, MAX_WORK),
    ):
        if size > limit:
            raise NoFitError(warning("no_fit_past_limit", what=what, size=size, limit=limit))


def check_design(
    design: Design, fitted: list[Row], summed: list[Row], specification: Specification
) -> None:
    """A maximum is sure to exist only if the rows with an apprehension fix every coefficient."""
    seen = [row for row in fitted if row.apprehended > 0]
    if len(seen) < design.size + SPARE_ROWS:
        remedy = ", or use fewer covariates" if specification.covariates else ""
        needed = design.size + SPARE_ROWS
        raise NoFitError(
            warning("no_fit_with_too_few_rows", rows=len(seen), needed_rows=needed, remedy=remedy)
        )
    for covariate in specification.covariates:
        rows = summed if covariate in specification.alpha_by else fitted
        known = levels_of(covariate, seen)
        if empty := Names(level for level in levels_of(covariate, rows) if level not in known):
            raise NoFitError(warning("no_fit_with_empty_level", covariate=covariate, levels=empty))
    predictors = design.predictors()[[row.apprehended > 0 for row in fitted]]
    if not has_full_rank(predictors):
        raise NoFitError(_describe_collinearity(predictors, design, specification))


def has_full_rank(predictors: Floats) -> bool:
    return bool(np.linalg.matrix_rank(predictors, tol=1e-7) == predictors.shape[1])


def _describe_collinearity(
    predictors: Floats, design: Design, specification: Specification
) -> CodedWarning:
    if not specification.covariates:
        return warning("no_fit_with_collinear_counts")
    flat_direction = np.linalg.svd(predictors, full_matrices=False)[2][-1]
    names = [design.names[column] for column in np.flatnonzero(np.abs(flat_direction) > 1e-6)]
    return warning("no_fit_with_collinear_covariates", parameters=Names(names, most=6))
