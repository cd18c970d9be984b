"""How far each year's total moves when one country is left out of the fit."""

from collections.abc import Iterator
from math import isfinite

import numpy as np

from popest.core.warnings import warning
from popest.estimators.gamma_poisson.checks import SPARE_ROWS, has_full_rank
from popest.estimators.gamma_poisson.fit import Fit
from popest.estimators.gamma_poisson.results import Influence
from popest.estimators.gamma_poisson.totals import yearly_totals
from popest.estimators.numerics.arrays import Floats
from popest.estimators.progress import progress


def influences(fit: Fit) -> Iterator[Influence]:
    """By year, with the countries that move the total most first."""
    countries, _ = fit.countries
    refits = _refit_without_each(fit)
    for total in yearly_totals(fit):
        size = total.size(fit.theta)
        row_countries = np.array([row.country for row in total.summed_rows], dtype=str)
        found = []
        for country, theta, sizes in zip(countries, refits, total.row_sizes(refits), strict=True):
            estimate = float(sizes.sum())
            if not isfinite(estimate + theta[0]):
                found.append(
                    Influence(total.year, country, warnings=(warning("no_fit_without_country"),))
                )
                continue
            found.append(
                Influence(
                    total.year,
                    country,
                    estimate=estimate,
                    change=estimate - size,
                    relative_change=estimate / size - 1 if size else 0,
                    estimate_of_others=float(sizes[row_countries != country].sum()),
                    alpha=float(theta[0]),
                    beta=float(theta[fit.design.betas.start]),
                )
            )
        yield from sorted(found, key=lambda row: -abs(row.change or 0))


def _refit_without_each(fit: Fit) -> Floats:
    countries, places = fit.countries
    seen, predictors = fit.model.apprehended > 0, fit.design.predictors()
    # Leaving a country out can lower the rank only if its rows' leverages sum to 1 or more.
    leverage = (np.linalg.qr(predictors[seen])[0] ** 2).sum(axis=1)
    shares = np.bincount(places[seen], leverage, len(countries))

    def can_do_without(country: int) -> bool:
        rest = seen & (places != country)
        enough = rest.sum() >= fit.design.size + SPARE_ROWS
        return bool(enough and (shares[country] < 0.999 or has_full_rank(predictors[rest])))

    possible = np.flatnonzero([can_do_without(country) for country in range(len(countries))])
    refits = np.full((len(countries), len(fit.theta)), np.nan)
    for first in range(0, len(possible), fit.model.batch_size):
        progress.report(f"{first:,} of {len(possible):,} countries left out in turn")
        batch = possible[first : first + fit.model.batch_size]
        refits[batch] = fit.refit(weights=(places != batch[:, None]).astype(float))
    return refits
