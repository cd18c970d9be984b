"""Replicates of a table, each refitted with the best of some candidate models."""

from contextlib import suppress

import numpy as np

from popest.estimators.loglinear.fit import Fit
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.refit import Refitter
from popest.estimators.loglinear.search import penalty
from popest.estimators.numerics.arrays import Floats, ratio
from popest.estimators.progress import progress

# Replicates are refitted in batches of about this many cells, which stay in the processor's cache.
_BATCH_CELLS = 100_000
# A quick refit that is not settled overstates its deviance by up to this much. So if it is this
# close to the best model, it is fitted again in full.
_DEVIANCE_ERROR = 2


def replicate(
    counts: Floats, candidates: list[Fit], options: LoglinearOptions
) -> tuple[Floats, Floats]:
    """Draw populations from these counts and the first candidate's unseen, and estimate each.

    By replicate and group: the estimated size, or NaN where there is none, and the true size.
    """
    random = np.random.default_rng(options.seed)
    batch = max(_BATCH_CELLS // len(counts), 1)
    refitters = [Refitter(fit, drop_empty=options.drop_empty) for fit in candidates]
    estimated, drawn, by_group = [], [], candidates[0].table.by_group
    for done in range(0, options.bootstrap, batch):
        replicates = min(batch, options.bootstrap - done)
        observed, persons = _draw(candidates[0], counts, replicates, random)
        report = f"{done:,} of {options.bootstrap:,} replicates"
        estimated.append(by_group(_estimate(refitters, observed, options, report)))
        drawn.append(by_group(persons))
    return np.concatenate(estimated), np.concatenate(drawn)


def _draw(
    source: Fit, counts: Floats, replicates: int, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """A multinomial of the estimated size: each replicate's counts, and its persons by stratum."""
    table, cells = source.table, len(source.fitted)
    expected = counts[:cells].copy()
    expected[: len(table.strata)] = np.nan_to_num(source.unseen)
    if table.observation.is_partial:
        margin, cell = table.observation.margins.nonzero()
        scale = ratio(counts[cells:], table.observation.margins @ source.fitted)
        expected = np.concatenate([expected, scale[margin] * source.fitted[cell]])
    possible, size = expected > 0, expected.sum()
    drawn = np.zeros((replicates, len(expected)))
    drawn[:, possible] = random.multinomial(round(size), expected[possible] / size, replicates)

    persons, observed = drawn[:, :cells].copy(), np.zeros((replicates, len(counts)))
    observed[:, :cells] = persons * table.observable
    if table.observation.is_partial:
        np.add.at(observed.T, cells + margin, drawn[:, cells:].T)
        np.add.at(persons.T, cell, drawn[:, cells:].T)
    return observed, table.by_stratum(persons)


def _estimate(
    refitters: list[Refitter], counts: Floats, options: LoglinearOptions, report: str
) -> Floats:
    """Each replicate's sizes under its best candidate with an estimate, or else under the first."""
    is_fitted = counts > 0 if options.drop_empty else refitters[0].fit.table.is_recorded
    parameters = [refitter.fit.design.parameters for refitter in refitters]
    penalties = np.outer(parameters, penalty(options.criterion, counts, is_fitted))
    progress.report(report)
    refits = [refitter.refit(counts) for refitter in refitters]
    scores = np.array([each.deviance for each in refits]) + penalties
    sizes = np.array([each.sizes for each in refits])
    is_settled = np.array([each.is_settled for each in refits])

    while (
        pending := np.argwhere(~is_settled & (scores <= scores.min(axis=0) + _DEVIANCE_ERROR))
    ).size:
        for model, row in pending:
            progress.report(report)
            is_settled[model, row] = True
            scores[model, row], sizes[model, row] = np.inf, np.nan
            if not counts[row].any():
                continue
            with suppress(np.linalg.LinAlgError):  # Its sizes stay NaN, and count as a failure
                exact = refitters[model].refit_one(counts[row])
                sizes[model, row] = exact.sizes
                if exact.exists:
                    scores[model, row] = exact.deviance + penalties[model, row]
    return np.asarray(sizes[scores.round(6).argmin(axis=0), np.arange(len(counts))])
