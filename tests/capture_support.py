"""Small tables of list overlaps, and a slow log-linear fit that shares no code with popest."""

from itertools import product

import numpy as np

from popest.core.quoting import identifier, literal
from support import records


def call(db, macro, source, *arguments, **options):
    """The rows of a table macro."""
    given = [*map(literal, [source, *arguments])]
    given += [f"{name} := {literal(value)}" for name, value in options.items()]
    return records(db, f"FROM {macro}({', '.join(given)})")


def total(db, source, lists, **options):
    """The first row of `loglinear`, by the delta method unless a bootstrap is asked for."""
    return call(db, "loglinear", source, lists, **{"bootstrap": 0, **options})[0]


def fit_alone(db, source, lists, **options):
    """Every list of results, by default without the other models that the robust limits need."""
    options = {"lists": lists, "covariates": [], "bootstrap": 0, "compare": "none", **options}
    [(fit,)] = db.execute(f"FROM _loglinear({literal(source)}, ?)", [options]).fetchall()
    return fit


def table(db, columns, rows, name="cells"):
    """Create a table from literal rows, and return its name."""
    names = ", ".join(map(identifier, columns.split() if isinstance(columns, str) else columns))
    values = ", ".join(f"({', '.join(map(literal, row))})" for row in rows)
    db.execute(f"CREATE OR REPLACE TABLE {name} AS FROM (VALUES {values}) AS t ({names})")
    return name


def overlap(db, lists="abc", **counts):
    """A table from patterns, as in overlap(db, a=40, ab=6)."""
    rows = [(*(int(name in on) for name in lists), count) for on, count in counts.items()]
    return table(db, [*lists, "count"], rows)


def dense_design(shape, terms):
    """Treatment coding, cell by cell."""
    cells = list(product(*map(range, shape)))
    columns = [
        [all(cell[v] == level for v, level in zip(term, levels, strict=True)) for cell in cells]
        for term in [(), *sorted(terms, key=lambda term: (len(term), term))]
        for levels in product(*(range(1, shape[v]) for v in term))
    ]
    return np.array(columns, dtype=float).T


def slow_unseen(design, counts, strata):
    """Each stratum's unseen count, 0 at that limit, or NaN, from fits with the zeros filled in.

    As the filling shrinks, an estimate that exists settles, whatever each empty cell is given.
    """
    random, logs = np.random.default_rng(0), []
    seen, counts = design[strata:], counts[strata:]
    for _ in range(12):
        filled = np.where(counts > 0, counts, 10 ** -random.uniform(5, 10, len(counts)))
        coefficients = np.linalg.lstsq(seen, np.log(counts + 0.5))[0]
        for _ in range(80):
            means = np.exp(seen @ coefficients)
            root = np.sqrt(means)
            step = np.linalg.lstsq(seen * root[:, None], (filled - means) / root)[0]
            coefficients += step / max(1, np.abs(seen @ step).max() / 2)
        logs.append(design[:strata] @ coefficients)
    sizes = np.exp(logs)
    is_settled = np.ptp(logs, axis=0) < 0.01
    return np.where(sizes.max(axis=0) < 0.01, 0, np.where(is_settled, sizes[0], np.nan))
