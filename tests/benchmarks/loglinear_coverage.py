"""How often the log-linear interval and the robust limits hold the size of a synthetic population.

python tests/benchmarks/loglinear_coverage.py [--tables 200] [--covariates] [--rows NUMBER ...]

Each row of the manual's table is several cases, one for each number of lists and size.
"""

import argparse
import sys
from collections import Counter
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.results import LoglinearAnalysis
from popest.estimators.loglinear.tabulate import tabulate
from popest.estimators.loglinear.udf import analyse

sys.path.insert(0, str(Path(__file__).parents[1]))
from synthetic_lists import HARD_TO_REACH, LOGIT_NORMAL, THIN, TWO_CLASSES, Truth


@dataclass(frozen=True)
class Row:
    name: str
    truth: Truth
    lists: tuple = (3, 4)
    sizes: tuple = (5_000, 50_000)
    audited: int = 0  # The records of the first list that an audit checks


ROWS = [
    Row("Independent lists", Truth()),
    Row("One pair has an odds ratio of 3", Truth(first_pair=3)),
    Row("Every pair has an odds ratio of 1.15", Truth(every_pair=1.15)),
    Row("Logit-normal persons", Truth(LOGIT_NORMAL)),
    Row("Two equal classes", Truth(TWO_CLASSES)),
    Row("Independent, small", Truth(), (2, 3, 4), (500,)),
    Row("Independent, thin lists", Truth(chances=THIN), sizes=(500, 5_000)),
    Row("5% erroneous, audited", Truth(erroneous=0.05), (2, 3, 4), audited=500),
    Row("5% erroneous, ignored", Truth(erroneous=0.05), (2, 3, 4)),
    Row("Two equal classes, thin lists", Truth(TWO_CLASSES, chances=THIN)),
    Row("A class that is hard to reach", Truth(HARD_TO_REACH)),
    Row("Three lists depend at once", Truth(first_three=2)),
    Row("Independent, sparse", Truth(chances=(0.083,) * 4), sizes=(1_000,)),
    Row("Logit-normal persons, two lists", Truth(LOGIT_NORMAL), (2,)),
]


def holds(lower, upper, size):
    return lower is not None and lower <= size <= (np.inf if upper is None else upper)


def trial(row, lists, size, covariates, random, bootstrap):
    counts, sizes = row.truth.draw(random, lists, size, covariates=covariates)
    names, by = list("abcd"[:lists]), ["sex", "age"] * covariates
    audit = {
        "checked": row.audited,
        "found": int(random.binomial(row.audited, row.truth.erroneous)),
    }
    options = LoglinearOptions(
        lists=names,
        covariates=by,
        bootstrap=bootstrap,
        seed=int(random.integers(1e9)),
        erroneous={"a": audit} if row.audited else None,
    )
    analysis = LoglinearAnalysis()
    analyse(tabulate(None, names, by, counts), options, analysis)
    total, *levels = analysis.estimates
    of_levels = [
        holds(
            each.robust_lower,
            each.robust_upper,
            sum(n for stratum, n in sizes.items() if each.level in stratum),
        )
        for each in levels
    ]
    return (
        holds(total.ci_lower, total.ci_upper, size),
        holds(total.robust_lower, total.robust_upper, size),
        np.mean(of_levels or np.nan),
        ((total.robust_upper or np.inf) - (total.robust_lower or 0)) / size,
        bool(total.warnings),
    ), [found.code for found in total.warnings]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=200)
    parser.add_argument("--bootstrap", type=int, default=500)
    parser.add_argument("--covariates", action="store_true")
    parser.add_argument("--rows", type=int, nargs="*", default=range(len(ROWS)))
    given = parser.parse_args()
    print("Per cent; the width is the median over the size; `silent` is missed with no warning.")
    print("lists    size  interval  robust  levels  width  warned  silent: interval  robust")
    for number in given.rows:
        row = ROWS[number]
        print(f"{number}: {row.name}")
        for lists, size in product(row.lists, row.sizes):
            random = np.random.default_rng([number, lists, size])
            arguments = row, lists, size, given.covariates, random, given.bootstrap
            results, codes = zip(*(trial(*arguments) for _ in range(given.tables)), strict=True)
            interval, robust, levels, width, warned = np.transpose(results)
            silent = [np.mean((1 - held) * (1 - warned)) for held in (interval, robust)]
            print(
                f"{lists:5}{size:8}{interval.mean():10.1%}{robust.mean():8.1%}{levels.mean():8.1%}"
                f"{np.median(width):7.3f}{warned.mean():8.1%}{silent[0]:18.1%}{silent[1]:8.1%}",
                dict(Counter(code for each in codes for code in each)),
                flush=True,
            )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
