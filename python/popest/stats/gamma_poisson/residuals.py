"""Residuals and the deviance, under the variance mu + mu^2 / phi."""

from math import isinf

import numpy as np
from scipy.special import hyp2f1, xlogy

from popest.stats.gamma_poisson.likelihoods import Floats


def pearson(m: Floats, mu: Floats, phi: float) -> Floats:
    return (m - mu) / np.sqrt(mu + mu**2 / phi)


def anscombe(m: Floats, mu: Floats, phi: float) -> Floats:
    """With an infinite phi this is the thesis's equation 3.1."""

    def transform(count: Floats) -> Floats:
        """The integral of the variance to the power -1/3."""
        integral: Floats = 1.5 * count ** (2 / 3) * hyp2f1(2 / 3, 1 / 3, 5 / 3, -count / phi)
        return integral

    return (transform(m) - transform(mu)) / (mu + mu**2 / phi) ** (1 / 6)


def deviance(m: Floats, mu: Floats, phi: float) -> float:
    rest = m - mu if isinf(phi) else (m + phi) * np.log1p((m - mu) / (mu + phi))
    return float(2 * (xlogy(m, m / mu) - rest).sum())
