"""Synthetic tables for the Gamma-Poisson benchmarks: Poland's 58 rows, with m drawn anew."""

import csv
from dataclasses import replace
from importlib.resources import files

import numpy as np

from popest.estimators.gamma_poisson.pooling import Row

ALPHA, BETA, PHI = 0.718375, 0.494809, 2.300855  # The exact fit to the real table
PATH = files("popest.demo") / "published" / "poland_irregular_2018.csv"

with PATH.open(encoding="utf-8") as stream:
    POLAND = [
        Row(2018, row["country"], *(float(row[c]) for c in ("apprehended", "police", "registered")))
        for row in csv.DictReader(stream)
    ]
APPREHENDED, POLICE, REGISTERED = np.array(
    [(row.apprehended, row.police, row.registered) for row in POLAND]
).T
TRUE_TOTAL = (REGISTERED**ALPHA).sum()


def draw_table(random, wildness=1, beta=BETA):
    """`wildness` multiplies each row's mean, which the model does not allow for."""
    means = REGISTERED**ALPHA * (POLICE / REGISTERED) ** beta * wildness
    counts = random.poisson(means * random.gamma(PHI, 1 / PHI, len(means)))
    return [replace(row, apprehended=float(m)) for row, m in zip(POLAND, counts, strict=True)]
