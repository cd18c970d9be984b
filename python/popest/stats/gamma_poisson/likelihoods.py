"""Each row's log-likelihood, with its derivatives in eta = ln mu and in phi."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import digamma, gammaln, polygamma

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class RowTerms:
    value: Floats
    eta: Floats
    eta_eta: Floats
    phi: Floats
    phi_phi: Floats
    eta_phi: Floats


Likelihood = Callable[[Floats, Floats, float], RowTerms]


def poisson(m: Floats, mu: Floats, phi: float) -> RowTerms:
    none = np.zeros_like(m)
    return RowTerms(m * np.log(mu) - mu - gammaln(m + 1), m - mu, -mu, none, none, none)


def exact(m: Floats, mu: Floats, phi: float) -> RowTerms:
    """The negative binomial."""
    return _mixture(
        m,
        mu,
        phi,
        gammaln(m + phi) - gammaln(phi) - m * np.log(phi) - gammaln(m + 1),
        digamma(m + phi) - digamma(phi) - m / phi,
        polygamma(1, m + phi) - polygamma(1, phi) + m / phi**2,
    )


def stirling(m: Floats, mu: Floats, phi: float) -> RowTerms:
    """The thesis's equation 2.19, which drops constants and approximates the gamma functions."""
    return _mixture(
        m,
        mu,
        phi,
        (m + phi - 0.5) * np.log1p(m / phi),
        np.log1p(m / phi) - (m + phi - 0.5) * m / (phi * (m + phi)),
        1 / (m + phi) - 1 / phi + m / phi**2 + 0.5 / (m + phi) ** 2 - 0.5 / phi**2,
    )


def _mixture(
    m: Floats, mu: Floats, phi: float, rest: Floats, rest_phi: Floats, rest_phi_phi: Floats
) -> RowTerms:
    """m ln mu - (m + phi) ln(1 + mu / phi), plus a `rest` in which mu does not appear."""
    total = mu + phi
    return RowTerms(
        value=m * np.log(mu) - (m + phi) * np.log1p(mu / phi) + rest,
        eta=phi * (m - mu) / total,
        # The thesis lacks a factor mu / (mu + phi) here, which narrows its intervals.
        eta_eta=-mu * phi * (m + phi) / total**2,
        phi=(m + phi) * mu / (phi * total) - np.log1p(mu / phi) + rest_phi,
        phi_phi=1 / phi - 1 / total - m / phi**2 + (m - mu) / total**2 + rest_phi_phi,
        eta_phi=mu * (m - mu) / total**2,
    )


LIKELIHOODS: dict[str, Likelihood] = {"exact": exact, "stirling": stirling, "poisson": poisson}
