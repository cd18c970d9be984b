"""Training the model without labels. Only counts of patterns leave the database."""

from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import duckdb
import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from popest.core.resources import SQL
from popest.core.templates import render
from popest.estimators.numerics.arrays import Floats
from popest.linkage.splink_model import Level, chance_agreement, read_levels, scored_pairs

_SQL = SQL / "_training"
_MAX_STEPS = 500
_RATIO_LIMITS = (1 / 8, 4)  # Without them, a class of relatives could pass for very faulty matches
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class _Inputs:
    """The row that sql/linkage/trained_levels.sql selects, which explains each."""

    profiles: int
    pairs: float
    sampled_share: float
    fixed_prior: float | None
    given_field: int | None
    birth_field: int | None
    personal_fields: list[int]
    random_pairs: int
    starting_m_weight: float
    starting_u_weight: float


def train(connection: duckdb.DuckDBPyConnection, table: str, sql: str) -> None:
    """Make `table` linkage.starting_levels with trained m and u, and a last row for the prior."""
    inputs = _Inputs(*connection.execute(sql).fetchall()[0])
    levels = read_levels(connection, "linkage.starting_levels")
    if inputs.profiles > 1:
        levels = _with_trained_u(connection, levels, inputs)
    m, by_errors, prior = _fit_mixture(levels, _count_patterns(connection, levels, inputs), inputs)
    rows: list[tuple[int | None, int | None, float, float]]
    rows = [(one.field, one.gamma, float(m[one.field][one.gamma]), one.u) for one in levels]
    rows += [(None, errors, float(ratio), 1.0) for errors, ratio in enumerate(by_errors)]
    rows.append((None, None, prior, 1 - prior))
    connection.execute(render(_SQL / "trained.sql", table=table, rows=rows))


def _with_trained_u(
    connection: duckdb.DuckDBPyConnection, levels: list[Level], inputs: _Inputs
) -> list[Level]:
    """u is a weighted mean of its starting value and the level's share of random pairs."""
    shares = chance_agreement(connection, levels, inputs.random_pairs)
    pairs = min(inputs.profiles * (inputs.profiles - 1) / 2, inputs.random_pairs)
    weight = pairs / (pairs + inputs.starting_u_weight)
    return [
        replace(one, u=weight * shares.get((one.field, one.gamma), 0) + (1 - weight) * one.u)
        for one in levels
    ]


def _count_patterns(
    connection: duckdb.DuckDBPyConnection, levels: list[Level], inputs: _Inputs
) -> dict[str, Any]:
    # With m equal to u, the only evidence left is that of how rare the values are.
    neutral = [replace(level, m=level.u) for level in levels]
    with scored_pairs(connection, neutral, "FROM linkage.training_pairs") as scored:
        query = render(_SQL / "patterns.sql", scored=scored, inputs=inputs)
        return connection.execute(query).fetchnumpy()


def _fit_mixture(
    levels: list[Level], patterns: dict[str, Any], inputs: _Inputs
) -> tuple[dict[int, Floats], Floats, float]:
    """Each field's m by gamma, `_error_ratios`, and the prior: Fellegi and Sunter's model, by EM.

    All pairs but the candidates are taken to be of different persons. The starting m counts for
    `starting_m_weight` matches, so that a small register keeps a sensible one.
    """
    m, u, gammas = {}, {}, {}
    for field, own in groupby(reversed(levels), lambda level: level.field):
        m[field], u[field] = np.array([(level.m, level.u) for level in own]).T
        gammas[field] = patterns[f"gamma_c{field}"].astype(int)  # -1 where a value is missing
    start = {field: inputs.starting_m_weight * m[field] for field in m}
    # The fit starts from one true link for every four profiles.
    prior = inputs.fixed_prior or min(inputs.profiles / 4 / max(inputs.pairs, 1), 0.25)
    equal = {
        one.field: one.gamma
        for one in levels
        if one.field in inputs.personal_fields and one.level == "equal"
    }
    errors = sum(
        ((gammas[f] != gamma) & (gammas[f] >= 0) for f, gamma in equal.items()),
        np.zeros(len(patterns["pairs"]), int),
    )
    by_errors = np.ones(len(equal) + 1)
    for _ in range(_MAX_STEPS):
        earlier = np.hstack([*m.values(), np.log(prior)])
        log_odds = np.log(prior / (1 - prior)) + patterns["rarity"] * np.log(2)
        log_odds += np.log(by_errors)[errors]
        for field in sorted(m):
            log_odds += np.append(np.log(m[field] / u[field]), 0)[gammas[field]]
        matches = patterns["pairs"] * expit(log_odds)
        for field in m:
            counts = np.bincount(gammas[field] + 1, matches, len(m[field]) + 1)[1:] + start[field]
            m[field] = counts / counts.sum()
        chances = [np.where(gammas[f] < 0, 0, 1 - m[f][gamma]) for f, gamma in equal.items()]
        by_errors = _error_ratios(matches, errors, chances, inputs.starting_m_weight)
        if inputs.fixed_prior is None:
            all_matches = float(matches.sum()) / inputs.sampled_share
            prior = min((all_matches + 0.5) / (inputs.pairs + 1), 0.5)
        if np.abs(np.hstack([*m.values(), np.log(prior)]) - earlier).max() < _TOLERANCE:
            break
    return m, by_errors, prior


def _error_ratios(
    matches: Floats, errors: NDArray[np.int64], chances: list[Floats], weight: float
) -> Floats:
    """For each number of names and dates that are unequal: its matches, over those that there would
    be if each column went wrong independently, with these chances.
    """
    expected = np.zeros((len(chances) + 1, len(matches)))
    expected[0] = matches
    for chance in chances:
        expected = expected * (1 - chance) + np.roll(expected, 1, axis=0) * chance
    found, start = np.bincount(errors, matches, len(expected)), weight / 5
    ratios: Floats = np.clip((found + start) / (expected.sum(axis=1) + start), *_RATIO_LIMITS)
    return ratios
