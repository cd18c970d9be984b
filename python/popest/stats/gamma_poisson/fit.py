"""Maximum likelihood for ln mu = alpha ln N + beta ln(n / N), and the dispersion phi."""

from dataclasses import dataclass
from math import exp, inf, log

import numpy as np

from popest.stats.gamma_poisson.likelihoods import LIKELIHOODS, Floats, Likelihood

# Past this the model is the Poisson one, and the likelihood is flat to within rounding.
MAX_PHI = 1e6
_MAX_ITERATIONS = 200
_LAST_STEP = 1e-6


@dataclass(frozen=True)
class Linearised:
    """Least squares of ln(m / N) on ln N and ln(n / N), with no intercept."""

    alpha: float
    beta: float
    alpha_std_error: float
    residual_variance: float
    r_squared: float  # Uncentred


@dataclass(frozen=True)
class Fit:
    alpha: float
    beta: float
    phi: float  # Infinite for the Poisson model, and where the counts vary no more than it allows
    covariance: Floats  # Of alpha, beta and, where phi is finite, ln phi
    log_likelihood: float
    fitted: Floats


def predictors(police: Floats, registered: Floats) -> Floats:
    return np.column_stack([np.log(registered), np.log(police / registered)])


def linearise(apprehended: Floats, design: Floats) -> Linearised:
    """Only rows with an apprehension have a logarithm, so only they take part."""
    design = design[apprehended > 0]
    response = np.log(apprehended[apprehended > 0]) - design[:, 0]
    inverse = np.linalg.pinv(design)
    slopes = inverse @ response
    squares = float(((response - design @ slopes) ** 2).sum())
    variance = squares / max(len(response) - 2, 1)
    return Linearised(
        alpha=1 + float(slopes[0]),
        beta=float(slopes[1]),
        alpha_std_error=float(np.sqrt(variance * inverse[0] @ inverse[0])),
        residual_variance=variance,
        r_squared=1 - squares / (float(response @ response) or 1),
    )


def objective(
    likelihood: Likelihood, apprehended: Floats, design: Floats, theta: Floats
) -> tuple[float, Floats, Floats]:
    """The log-likelihood, its gradient and its Hessian at theta = (alpha, beta, ln phi)."""
    phi = exp(theta[2])
    rows = likelihood(apprehended, np.exp((design @ theta[:2]).clip(-200, 200)), phi)
    hessian = np.empty((3, 3))
    hessian[:2, :2] = (design.T * rows.eta_eta) @ design
    hessian[:2, 2] = hessian[2, :2] = phi * design.T @ rows.eta_phi
    hessian[2, 2] = phi**2 * rows.phi_phi.sum() + phi * rows.phi.sum()
    return float(rows.value.sum()), np.append(design.T @ rows.eta, phi * rows.phi.sum()), hessian


def fit_model(apprehended: Floats, design: Floats, likelihood: str) -> Fit:
    """Raises LinAlgError unless the fit converges to a maximum."""
    start = linearise(apprehended, design)
    log_phi = -log(min(max(start.residual_variance, 0.01), 100))
    theta = np.array([start.alpha, start.beta, log_phi])
    rows = LIKELIHOODS[likelihood]
    free = 2 if likelihood == "poisson" else 3
    theta = _maximise(rows, apprehended, design, theta, free)
    if free == 3 and theta[2] >= log(MAX_PHI):
        # Far enough out for the Poisson limit, while keeping the likelihood's own constants
        free = 2
        theta = _maximise(LIKELIHOODS["poisson"], apprehended, design, theta, free)
    value, _, hessian = objective(rows, apprehended, design, theta)
    if free == 2:
        hessian = objective(LIKELIHOODS["poisson"], apprehended, design, theta)[2]
    np.linalg.cholesky(-hessian[:free, :free])
    return Fit(
        alpha=float(theta[0]),
        beta=float(theta[1]),
        phi=exp(theta[2]) if free == 3 else inf,
        covariance=np.linalg.inv(-hessian[:free, :free]).astype(float),
        log_likelihood=value,
        fitted=np.exp(design @ theta[:2]),
    )


def _maximise(
    likelihood: Likelihood, apprehended: Floats, design: Floats, theta: Floats, free: int
) -> Floats:
    """Newton's method in the first `free` parameters. It stops once phi passes its bound."""
    value, gradient, hessian = objective(likelihood, apprehended, design, theta)
    for _ in range(_MAX_ITERATIONS):
        # Absolute eigenvalues keep the step uphill where the surface is not concave.
        curvature, axes = np.linalg.eigh(hessian[:free, :free])
        step = np.zeros(3)
        step[:free] = axes @ (axes.T @ gradient[:free] / np.abs(curvature).clip(min=1e-12))
        size = np.abs(step).max()
        if size < _LAST_STEP or (free == 3 and gradient @ step < 1e-12):
            return theta + step
        step /= max(size / 2, 1)
        floor = value - 1e-7 * (1 + abs(value))
        while (trial := objective(likelihood, apprehended, design, theta + step))[0] < floor:
            step /= 2
        theta = theta + step
        value, gradient, hessian = trial
        if free == 3 and theta[2] >= log(MAX_PHI):
            return theta
    raise np.linalg.LinAlgError("no convergence")
