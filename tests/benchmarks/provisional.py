"""Provisional against final migration totals, on the demo's synthetic country over many seeds.

python tests/benchmarks/provisional.py [SEEDS]

Each draw is the 2020 total of one flow, three months after the year's end.
"""

import logging
import sys
import tempfile
from pathlib import Path

import numpy as np

import popest
from popest.demo.border import draw_border
from popest.demo.people import draw_people
from popest.demo.project import write_csv

CONFIG = """
[sources.crossings]
path = "*.csv"

[migration]
years = [2020]
rule = "{rule}"
backtest_months = [3]
sensitivity_days = []
"""
BACKTEST = (
    "SELECT estimate, only_certain, all_stay_put, ci_lower, ci_upper, final "
    "FROM marts.migration_backtest"
)


def backtest(seed, rule, change):
    random = np.random.default_rng(seed)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for file, columns in draw_border(random, draw_people(random), change).files.items():
            write_csv(folder / f"{file}.csv", columns)
        (folder / "popest.toml").write_text(CONFIG.format(rule=rule))
        with popest.connect(popest.build(folder).warehouse) as db:
            return db.execute(BACKTEST).fetchall()


def report(label, seeds, rule, change=1):
    rows = [row for seed in range(1, seeds + 1) for row in backtest(seed, rule, change)]
    *readings, lower, upper, final = np.array(rows).T
    errors = "".join(f"{np.abs(reading / final - 1).mean():>14.1%}" for reading in readings)
    covered = f"{((lower <= final) & (final <= upper)).sum()} of {len(rows)}"
    print(f"{label:<30}{errors}{(readings[0] / final - 1).mean():>+8.1%}{covered:>12}", flush=True)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    seeds = int(sys.argv[1]) if sys.argv[1:] else 30
    headers = "".join(f"{name:>14}" for name in ("provisional", "only certain", "all stay put"))
    print(f"{'Mean absolute error':<30}{headers}{'bias':>8}{'95% covers':>12}")
    report("9/12", seeds, "9/12")
    report("12/16", max(seeds // 2, 1), "12/16")
    report("9/12, long trips double", max(seeds // 6, 1), "9/12", change=2)
