"""The latent-class model: persons fall into classes that no one has recorded.

The class is one more covariate, which everyone lacks, so EM fits it as it fits any unknown value.
Each class has its own chance of being on each list, and its own share of each level.
"""

from dataclasses import replace

import numpy as np

from popest.estimators.loglinear.observation import Observation, dense_if_small
from popest.estimators.loglinear.table import Table, check_cells
from popest.estimators.loglinear.terms import Terms
from popest.estimators.numerics.arrays import Floats
from popest.estimators.results import numbered_apart


def with_heterogeneity(table: Table, heterogeneity: str | None, classes: int) -> Table:
    if heterogeneity == "latent_class":
        return _with_classes(table, classes)
    return replace(table, heterogeneity=heterogeneity)


def _with_classes(table: Table, classes: int) -> Table:
    """Each entry of the table's counts becomes a margin over the classes."""
    from scipy import sparse

    cells, old = len(table.observable), table.observation
    check_cells(cells * classes)
    is_kept = table.is_recorded
    entries = sparse.eye_array(cells, format="csr")
    if old.is_partial:
        entries = sparse.vstack([entries, sparse.csr_array(old.margins)], format="csr")
    margins = sparse.kron(entries[np.flatnonzero(is_kept)], np.ones((1, classes)), format="csr")

    def as_margins(values: Floats) -> Floats:
        return np.concatenate([np.zeros(cells * classes), values[is_kept]])

    shares = np.ones(cells) if old.shares is None else old.shares
    return replace(
        table,
        covariates=[*table.covariates, numbered_apart([*table.names, "latent_class"])[-1]],
        levels=[*table.levels, [str(number + 1) for number in range(classes)]],
        counts=as_margins(table.counts),
        observation=Observation(dense_if_small(margins), as_margins(shares), old.free_shares),
        offset=np.repeat(np.broadcast_to(table.offset, cells), classes),
        heterogeneity="latent_class",
        audited_counts=tuple((as_margins(a), as_margins(b)) for a, b in table.audited_counts),
    )


def class_terms(table: Table) -> Terms:
    """The terms that every model of the table has, because of its classes."""
    if not table.has_classes:
        return frozenset()
    last = len(table.shape) - 1
    return frozenset([(last,), *((v, last) for v in range(last) if table.shape[v] > 1)])


def starting_shares(table: Table, random: np.random.Generator | None = None) -> Floats:
    """Each cell's share of its persons for EM to start from. Equal shares would stay equal.

    Persons on more lists lean to the later classes. With `random`, each list leans its own way.
    """
    classes, on_list = table.shape[-1], table.codes[: len(table.lists)]
    leanings = np.tile(np.linspace(0, 1.5, classes), (len(on_list), 1))
    if random:
        leanings = leanings * random.uniform(0, 2) + random.normal(size=leanings.shape)
    logs = (on_list * leanings[:, table.codes[-1]]).sum(axis=0).reshape(-1, classes)
    weights = np.exp(logs - logs.mean(axis=0))
    return np.asarray(weights / weights.sum(axis=1, keepdims=True)).ravel()
