"""The distributions of the times seen, given at least once.

Each function takes the times seen, the linear predictor, and the family's extra parameter. Chao's
and Zelterman's estimators use a logistic regression of seen twice against seen once, whose odds are
half the Poisson rate (Böhning and van der Heijden 2009; Böhning and others 2013). The one-inflated
Chao estimator uses three times against twice, whose odds are a third of it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import digamma, expit, gammaln, log_expit

from popest.estimators.numerics.arrays import Floats

_ByRow = Callable[[Floats, Floats, float], Floats]


@dataclass(frozen=True, kw_only=True)
class Family:
    log_probability: _ByRow
    scores: Callable[[Floats, Floats, float], tuple[Floats, Floats]]  # By predictor, and by extra
    unseen: _ByRow  # The unseen persons that one seen person stands for
    # A person's share of the variance that would remain if the parameters were known.
    sampling_variance: _ByRow | None = None
    extra: str | None = None  # The extra parameter's name
    base: str = "poisson"  # The family that this one is when that parameter is minus infinity
    pair: int | None = None  # If set, it is fitted only to those seen so often or once more
    is_inflated: bool = False  # Whether it lets more persons be seen once than their rates explain
    is_bias_corrected: bool = False


def _odds_unseen(minus_log_zero: Floats) -> Floats:
    return np.asarray(np.exp(-minus_log_zero) / -np.expm1(-minus_log_zero))


def _poisson(times: Floats, eta: Floats, _: float) -> Floats:
    rate = np.exp(eta)
    return np.asarray(times * eta - rate - gammaln(times + 1) - np.log(-np.expm1(-rate)))


def _poisson_scores(times: Floats, eta: Floats, _: float) -> tuple[Floats, Floats]:
    return times - np.exp(eta) / -np.expm1(-np.exp(eta)), np.zeros_like(eta)


def _poisson_unseen(_times: Floats, eta: Floats, _: float) -> Floats:
    return _odds_unseen(np.exp(eta))


def _negative_binomial(times: Floats, eta: Floats, log_dispersion: float) -> Floats:
    size, logit = np.exp(-log_dispersion), eta + log_dispersion
    log_zero = size * log_expit(-logit)
    ways = gammaln(times + size) - gammaln(size) - gammaln(times + 1)
    return np.asarray(ways + times * log_expit(logit) + log_zero - np.log(-np.expm1(log_zero)))


def _negative_binomial_scores(
    times: Floats, eta: Floats, log_dispersion: float
) -> tuple[Floats, Floats]:
    size, logit = np.exp(-log_dispersion), eta + log_dispersion
    log_zero = size * log_expit(-logit)
    seen = -np.expm1(log_zero)
    by_eta = times * expit(-logit) - size * expit(logit) / seen
    return by_eta, by_eta - size * (digamma(times + size) - digamma(size)) - log_zero / seen


def _one_inflated(base: Family, name: str) -> Family:
    """A share of those seen are never seen again (Godwin and Böhning 2017)."""

    def log_probability(times: Floats, eta: Floats, logit: Any) -> Floats:
        ordinary = log_expit(-logit) + base.log_probability(times, eta, 0)
        return np.asarray(np.where(times == 1, np.logaddexp(log_expit(logit), ordinary), ordinary))

    def scores(times: Floats, eta: Floats, logit: Any) -> tuple[Floats, Floats]:
        is_ordinary = np.where(times == 1, expit(base.log_probability(times, eta, 0) - logit), 1)
        return is_ordinary * base.scores(times, eta, 0)[0], expit(-logit) - is_ordinary

    return Family(
        log_probability=log_probability,
        scores=scores,
        unseen=base.unseen,
        extra="logit_inflation",
        base=name,
        is_inflated=True,
    )


def _truncated_one_inflated(base: Family, name: str, slope: Callable[[Floats], Floats]) -> Family:
    """A share of the whole population are seen exactly once, and so none of them is unseen.

    Among those seen, their odds are 1 / P(seen) times as high. `slope` is ln P(seen)'s derivative.
    """
    among_seen = _one_inflated(base, name)

    def logit_among_seen(times: Floats, eta: Floats, logit: float) -> Any:
        return logit + np.log1p(base.unseen(times, eta, 0))

    def log_probability(times: Floats, eta: Floats, logit: float) -> Floats:
        return among_seen.log_probability(times, eta, logit_among_seen(times, eta, logit))

    def scores(times: Floats, eta: Floats, logit: float) -> tuple[Floats, Floats]:
        by_eta, by_logit = among_seen.scores(times, eta, logit_among_seen(times, eta, logit))
        return by_eta - by_logit * slope(eta), by_logit

    return replace(
        among_seen,
        log_probability=log_probability,
        scores=scores,
        unseen=lambda *at: base.unseen(*at) * expit(-logit_among_seen(*at)),
    )


def _logistic(pair: int, unseen: _ByRow, sampling_variance: _ByRow | None = None) -> Family:
    return Family(
        log_probability=lambda times, eta, _: log_expit(np.where(times > pair, eta, -eta)),
        scores=lambda times, eta, _: ((times > pair) - expit(eta), np.zeros_like(eta)),
        unseen=unseen,
        sampling_variance=sampling_variance,
        pair=pair,
        is_inflated=pair > 1,
    )


def _chao_unseen(times: Floats, eta: Floats, _: float) -> Floats:
    rate = 2 * np.exp(eta)
    return np.where(times <= 2, 1 / (rate + rate**2 / 2), 0)


def _chao_variance(times: Floats, eta: Floats, _: float) -> Floats:
    rate = 2 * np.exp(eta)
    once_or_twice = np.exp(-rate) * (rate + rate**2 / 2)
    return np.where(times <= 2, (1 - once_or_twice) * (1 + _chao_unseen(times, eta, 0)) ** 2, 0)


def _inflated_chao_unseen(times: Floats, eta: Floats, _: float) -> Floats:
    rate = 3 * np.exp(eta)
    return np.where((times == 2) | (times == 3), 1 / (rate**2 / 2 + rate**3 / 6), 0)


def _inflated_chao_variance(times: Floats, eta: Floats, _: float) -> Floats:
    rate, unseen = 3 * np.exp(eta), _inflated_chao_unseen(times, eta, 0)
    twice_or_thrice = np.exp(-rate) * (rate**2 / 2 + rate**3 / 6)
    return np.where((times == 2) | (times == 3), (1 - twice_or_thrice) * (1 + unseen) ** 2, 0)


_POISSON = Family(log_probability=_poisson, scores=_poisson_scores, unseen=_poisson_unseen)
_GEOMETRIC = Family(
    log_probability=lambda times, eta, _: (times - 1) * log_expit(eta) + log_expit(-eta),
    scores=lambda times, eta, _: (times * expit(-eta) - 1, np.zeros_like(eta)),
    unseen=lambda _times, eta, _: np.exp(-eta),
)
_CHAO = _logistic(1, _chao_unseen, _chao_variance)

FAMILIES = {
    "poisson": _POISSON,
    "geometric": _GEOMETRIC,
    "negative_binomial": Family(
        log_probability=_negative_binomial,
        scores=_negative_binomial_scores,
        unseen=lambda _, eta, extra: _odds_unseen(-np.exp(-extra) * log_expit(-eta - extra)),
        extra="log_dispersion",
    ),
    "one_inflated_poisson": _one_inflated(_POISSON, "poisson"),
    "chao": _CHAO,
    "zelterman": _logistic(1, lambda _times, eta, _: _odds_unseen(2 * np.exp(eta))),
    "bias_corrected_chao": replace(_CHAO, is_bias_corrected=True),
    "one_inflated_chao": _logistic(2, _inflated_chao_unseen, _inflated_chao_variance),
    "one_inflated_geometric": _one_inflated(_GEOMETRIC, "geometric"),
    "truncated_one_inflated_poisson": _truncated_one_inflated(
        _POISSON, "poisson", lambda eta: np.exp(eta) * _odds_unseen(np.exp(eta))
    ),
    "truncated_one_inflated_geometric": _truncated_one_inflated(
        _GEOMETRIC, "geometric", lambda eta: expit(-eta)
    ),
}
