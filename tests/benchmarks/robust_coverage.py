"""How often the interval and the robust limits of one list, and of Gamma-Poisson, hold the truth.

python tests/benchmarks/robust_coverage.py [--tables 500] [single_list] [gamma_poisson]

All the data are synthetic, and every option is at its default.
"""

import argparse
import json

import numpy as np
from gamma_poisson_tables import BETA, TRUE_TOTAL, draw_table
from threadpoolctl import threadpool_limits

from popest.core.errors import DataError
from popest.estimators.gamma_poisson import udf as gamma_poisson
from popest.estimators.rows import Rows
from popest.estimators.single_list import udf as single_list


def never_again(random, times, share):
    return np.where(random.random(len(times)) < share, np.minimum(times, 1), times)


# The times that each of n persons is seen, at a mean rate of about 1
TIMES_SEEN = {
    "One rate": lambda r, n: r.poisson(1, n),
    "Gamma rates, shape 3": lambda r, n: r.poisson(r.gamma(3, 1 / 3, n)),
    "Exponential rates": lambda r, n: r.poisson(r.exponential(1, n)),
    "Log-normal rates, sd 0.7": lambda r, n: r.poisson(r.lognormal(-0.25, 0.7, n)),
    "A third never seen again": lambda r, n: never_again(r, r.poisson(1, n), 1 / 3),
    "Two equal classes, 0.4 and 1.6": lambda r, n: r.poisson(r.choice([0.4, 1.6], n)),
    "30% at a twentieth of the rate": lambda r, n: r.poisson(r.choice([0.05, 1], n, p=[0.3, 0.7])),
}


def as_rows(rows):
    return Rows(json.dumps([row | {"_repeats": 1, "_others": ""} for row in rows]))


def one_list(times):
    rows = [{"captures": k, "count": n} for k, n in enumerate(np.bincount(times).tolist()) if k]
    return single_list.run(as_rows(rows), {}).estimates[0]


def countries(table):
    rows = [{key: value for key, value in vars(row).items() if key != "levels"} for row in table]
    return gamma_poisson.run(as_rows(rows), {"part": "estimates"}).estimates[0]


def show(name, totals, size):
    limits = [(t.ci_lower, t.ci_upper, t.robust_lower, t.robust_upper) for t in totals]
    lower, upper, lowest, highest = np.array(limits, dtype=float).T / size
    print(
        f"{name:44}{np.mean((lower <= 1) & ~(upper < 1)):8.1%}"
        f"{np.mean((lowest <= 1) & ~(highest < 1)):8.1%}{np.nanmedian(highest - lowest):7.2f}"
        f"{np.mean([bool(total.warnings) for total in totals]):8.1%}",
        flush=True,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=500)
    parser.add_argument("methods", nargs="*", default=["single_list", "gamma_poisson"])
    given, random = parser.parse_args(), np.random.default_rng(1)
    print(f"{'':44}interval  robust  width  warned")
    for name, draw in TIMES_SEEN.items() if "single_list" in given.methods else ():
        for size in (2_000, 20_000):
            totals = [one_list(draw(random, size)) for _ in range(given.tables)]
            show(f"{name}: {size:,}", totals, size)
    for beta in (BETA, 1, 1.5) if "gamma_poisson" in given.methods else ():
        tables, totals = [draw_table(random, beta=beta) for _ in range(given.tables)], []
        for table in tables:
            try:
                totals.append(countries(table))
            except DataError:
                continue
        zeros = np.mean([[not row.apprehended for row in table] for table in tables])
        refused = len(tables) - len(totals)
        show(f"Poland, beta {beta:.2f}: {zeros:.0%} zeros, {refused} refused", totals, TRUE_TOTAL)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
