"""Fitting one specification to a table, and refitting it to altered copies of that table."""

from functools import cached_property
from math import exp, inf, log

import numpy as np

from popest.core.warnings import warning
from popest.estimators.gamma_poisson.checks import check_apprehensions, check_design, check_size
from popest.estimators.gamma_poisson.design import Design
from popest.estimators.gamma_poisson.likelihoods import likelihood_derivatives
from popest.estimators.gamma_poisson.linearised import Linearised
from popest.estimators.gamma_poisson.pooling import Row, is_fitted, pool_rows
from popest.estimators.gamma_poisson.resistant import leverage_weights, resistant_derivatives
from popest.estimators.gamma_poisson.specification import NoFitError, Specification
from popest.estimators.numerics.arrays import Floats, Integers, Mask
from popest.estimators.numerics.newton import Derivatives, maximise_batch

# Past this phi the model is the Poisson one, and the likelihood is flat to within rounding.
MAX_PHI = 1e6
MIN_GAMMA, MAX_GAMMA = 1e-10, 0.5
# The likelihood can have more than one maximum in gamma, and another where phi is large.
_STARTING_GAMMAS = (1e-4, 3e-3, 3e-2, 0.3)
_LARGE_PHI = 1000
_CELLS_IN_A_BATCH = 150_000


class Model:
    def __init__(self, likelihood: str, design: Design, apprehended: Floats) -> None:
        self.likelihood = likelihood
        self.design = design
        self.apprehended = apprehended
        self.has_phi = likelihood != "poisson"
        limits = [(-inf, inf)] * design.betas.stop
        limits += [(log(MIN_GAMMA), log(MAX_GAMMA))] * design.estimates_gamma
        limits += [(-inf, log(MAX_PHI))] * self.has_phi
        self.bounds: tuple[Floats, Floats] = tuple(np.array(limits).T)
        # As many refits as keep their arrays in the processor's cache.
        self.batch_size = max(_CELLS_IN_A_BATCH // (len(apprehended) * design.size), 1)

    @cached_property
    def leverage(self) -> Floats:
        return leverage_weights(self.design)

    def derivatives(
        self, theta: Floats, apprehended: Floats | None = None, weights: Floats | None = None
    ) -> Derivatives:
        apprehended = self.apprehended[None] if apprehended is None else apprehended
        weights = np.ones((1, len(self.apprehended))) if weights is None else weights
        if self.likelihood == "resistant":
            return resistant_derivatives(self.design, self.leverage, apprehended, weights, theta)
        return likelihood_derivatives(self.likelihood, self.design, apprehended, weights, theta)

    def solve(
        self, start: Floats, apprehended: Floats | None = None, weights: Floats | None = None
    ) -> Floats:
        """One solution for each line of `start`, and of the counts or weights if they are given."""

        def derivatives_at(theta: Floats, places: Integers) -> Derivatives:
            own = (None if lines is None else lines[places] for lines in (apprehended, weights))
            return self.derivatives(theta, *own)

        return maximise_batch(derivatives_at, start, *self.bounds)


class Fit:
    def __init__(self, given: list[Row], specification: Specification) -> None:
        check_apprehensions(given)
        self.given = given
        self.specification = specification
        self.rows = pool_rows(given, specification)
        self.fitted_rows = [row for row in self.rows if is_fitted(row, specification)]
        self.summed_rows = [row for row in self.rows if row.registered > 0]
        check_size(self.summed_rows, specification)
        self.design = design = Design(self.fitted_rows, self.summed_rows, specification)
        check_design(design, self.fitted_rows, self.summed_rows, specification)
        apprehended = np.array([row.apprehended for row in self.fitted_rows])
        self.model = Model(specification.likelihood, design, apprehended)

        self.theta = theta = _best_solution(self.model)
        lower, upper = self.model.bounds
        # A parameter that ran to its bound counts as fixed there.
        self.is_free: Mask = (lower < theta) & (theta < upper)
        self.phi = exp(theta[-1]) if self.model.has_phi else inf
        gamma = design.gamma
        self.gamma = exp(theta[design.betas.stop]) if gamma == "estimate" else gamma or 0
        mu, gradient = design.mean(theta[None])
        self.mu: Floats = mu[0]
        self.mean_gradient: Floats = gradient[0].T  # Of ln mu, by row and parameter

    @cached_property
    def countries(self) -> tuple[list[str], Integers]:
        """The fitted countries, and each fitted row's place among them."""
        names, places = np.unique([row.country for row in self.fitted_rows], return_inverse=True)
        return names.tolist(), places

    def refit(self, *, apprehended: Floats | None = None, weights: Floats | None = None) -> Floats:
        """The parameters for each line of other counts or weights; NaN where there is no fit."""
        lines = max(len(given) for given in (apprehended, weights) if given is not None)
        start = np.tile(_away_from_bounds(self.theta, self.model), (lines, 1))
        return self.model.solve(start, apprehended, weights)


def _best_solution(model: Model) -> Floats:
    if model.likelihood == "resistant":
        first = _best_solution(Model("exact", model.design, model.apprehended))
        starts = [_away_from_bounds(first, model)]
    else:
        gammas = _STARTING_GAMMAS if model.design.estimates_gamma else _STARTING_GAMMAS[:1]
        starts = [_least_squares_start(model, gamma) for gamma in gammas]
        if model.has_phi:
            starts.append(np.append(starts[-1][:-1], log(_LARGE_PHI)))
    solutions = model.solve(np.array(starts))
    solutions = solutions[np.isfinite(solutions).all(axis=1)]
    if not len(solutions):
        raise NoFitError(warning("no_fit_without_convergence"))
    best: Floats = solutions[model.derivatives(solutions).value.argmax()]
    return best


def _least_squares_start(model: Model, gamma: float) -> Floats:
    line = Linearised(model.apprehended, model.design, gamma)
    log_phi = -log(min(max(line.residual_variance, 0.01), 100))
    rest = [log(gamma)] * model.design.estimates_gamma + [log_phi] * model.has_phi
    return np.array([1 + line.slopes[0], *line.slopes[1:], *rest])


def _away_from_bounds(theta: Floats, model: Model) -> Floats:
    """Where gamma is near 0 or phi is huge the likelihood is too flat to start from."""
    start = theta.copy()
    if model.design.estimates_gamma:
        place = model.design.betas.stop
        start[place] = max(start[place], log(_STARTING_GAMMAS[0]))
    if model.has_phi:
        start[-1] = min(start[-1], log(_LARGE_PHI))
    return start
