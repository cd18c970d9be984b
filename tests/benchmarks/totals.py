"""How often the sums find a total that is not one, and miss one that is.

Usage: python tests/benchmarks/totals.py [TABLES]

The districts are synthetic, or else drawn from the states in the US Census Bureau's table, which
is read from the reference data. No label says that a level is a total.
"""

import os
import sys
from collections import Counter
from itertools import product
from pathlib import Path

import duckdb
import numpy as np

from popest.ingest.aggregates.sums import find_sums, rounding_unit

REFERENCE = Path(os.environ.get("POPEST_REFERENCE", Path(__file__).parents[3] / "shared/reference"))


def states():
    path = REFERENCE / "offices" / "us_sc-est2019-agesex-civ.csv"
    rows = duckdb.sql(
        f"SELECT list(POPEST2019_CIV ORDER BY SEX, AGE) FROM '{path}' "
        "WHERE STATE > 0 AND SEX > 0 AND AGE < 999 GROUP BY STATE ORDER BY STATE"
    )
    return np.array([row for (row,) in rows.fetchall()], dtype=float)


def expected(random, districts, cells, mean):
    return mean * np.outer(random.lognormal(0, 0.7, districts), random.uniform(0.3, 1.7, cells))


def generators():
    real = states()
    return {
        "US states": lambda r, n: real[r.choice(len(real), n, replace=False)],
        "stocks": lambda r, n: r.poisson(expected(r, n, 200, 300)),
        "sparse deaths": lambda r, n: r.poisson(expected(r, n, 200, 0.3)),
        "six cells": lambda r, n: r.poisson(expected(r, n, 6, 3000)),
        "in proportion": lambda r, n: expected(r, n, 200, 300),
    }


def table(random, districts, totals):
    """Each level's figures, rounded on its own, and whether it is a sum of others."""
    levels = [(row, False) for row in districts]
    if totals.startswith("regions"):
        regions = np.array_split(districts, max(2, len(districts) // 5))
        levels = [
            pair
            for own in regions
            for pair in [(own.sum(axis=0), True), *((r, False) for r in own)]
        ]
    if totals == "nation":
        levels.insert(random.integers(len(levels)), (districts.sum(axis=0), True))
    if totals.endswith("shuffled"):
        levels = [levels[n] for n in random.permutation(len(levels))]
    return np.round([row for row, _ in levels]).astype(float), {
        n for n, own in enumerate(levels) if own[1]
    }


def outcome(random, figures, truth):
    codes = [f"place {n}" for n in random.permutation(900)[: len(figures)] + 100]
    found = find_sums(codes, figures / rounding_unit(figures), None, set(), set())
    dropped = {*found.totals, *found.subtotals}
    maybe = found.maybe_totals + found.maybe_subtotals + found.maybe_with_remainder
    if found.doubts or found.hides_subtotals or maybe:
        return "asked"
    return (
        "right"
        if np.allclose(*(figures[sorted(own)].sum(axis=0) for own in (dropped, truth)))
        else "wrong"
    )


def main(tables="200"):
    print(
        "| Districts | Totals | Right | Refused or warned of | Wrong, in silence |"
        "\n|---|---|---|---|---|"
    )
    kinds = ("none", "nation", "regions", "regions, shuffled")
    for (name, draw), totals in product(generators().items(), kinds):
        random = np.random.default_rng(0)
        counts = Counter(
            outcome(random, *table(random, draw(random, random.integers(4, 51)), totals))
            for _ in range(int(tables))
        )
        print(f"| {name} | {totals} | {counts['right']} | {counts['asked']} | {counts['wrong']} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
