"""Building each year's table from the input's rows, some of which may lack a covariate."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations, product
from math import log, prod

import numpy as np

from popest.core.errors import DataError
from popest.estimators.loglinear.design import check_parameters, count_parameters
from popest.estimators.loglinear.observation import Observation, dense_if_small
from popest.estimators.loglinear.options import LoglinearOptions
from popest.estimators.loglinear.table import Table, check_cells
from popest.estimators.loglinear.terms import Term, independence
from popest.estimators.rows import Rows

MAX_REPLICATED = 25_000_000

Pattern = tuple[int, ...]
Counts = Mapping[tuple[Pattern, tuple[str | None, ...]], float]
_Coded = Mapping[tuple[int | None, ...], float]


def tables(rows: Rows, options: LoglinearOptions) -> Iterator[Table]:
    patterns = rows.patterns(options.list_names)
    levels = [rows.optional_codes(name) for name in options.covariates]
    cells = [(pattern, tuple(stratum)) for pattern, *stratum in zip(patterns, *levels, strict=True)]
    for year, counts in rows.persons_by_year(cells).items():
        table = tabulate(year, options.list_names, options.covariates, counts)
        if table.observation.is_partial and (options.ci == "profile" or options.drop_empty):
            option = "ci 'profile'" if options.ci == "profile" else "empty_cells 'drop'"
            raise DataError(
                f"{option} needs every covariate to be known, and some are NULL. Leave that option "
                "out, or give the NULLs a level of their own."
            )
        check_parameters(count_parameters(table.shape, independence(len(table.shape))))
        if (sizes := options.bootstrap * (1 + sum(map(len, table.levels)))) > MAX_REPLICATED:
            raise DataError(
                f"the bootstrap would keep {sizes:,} sizes, one for each replicate and level, "
                f"and the limit is {MAX_REPLICATED:,}. Ask for fewer replicates, or group levels."
            )
        if options.odds_ratio is not None:
            table = _with_dependence(table, options.dependent_term, options.odds_ratio)
        yield table


def tabulate(year: int | None, lists: list[str], covariates: list[str], counts: Counts) -> Table:
    """`counts` is keyed by pattern and levels, with None for unknown. A cell it lacks is empty."""
    levels = [
        sorted({name for _, stratum in counts if (name := stratum[c]) is not None})
        for c in range(len(covariates))
    ]
    shape = [2] * len(lists) + [len(names) for names in levels]
    check_cells(prod(shape))
    codes = [{None: None} | {name: code for code, name in enumerate(names)} for names in levels]
    coded = {
        (*pattern, *(code[name] for code, name in zip(codes, stratum, strict=True))): count
        for (pattern, stratum), count in counts.items()
        if count
    }
    for variable, covariate in enumerate(covariates, start=len(lists)):
        if all(cell[variable] is None for cell in coded):
            raise DataError(
                f'"{covariate}" is NULL for everyone{f" in {year}" if year else ""}. '
                "Take it out of the covariates."
            )
    cells = np.zeros(shape)
    for cell, count in coded.items():
        if None not in cell:
            cells[cell] = count
    is_weighted = any(count % 1 for count in coded.values())
    table = Table(year, lists, covariates, levels, cells.ravel(), is_weighted=is_weighted)
    return _with_margins(table, coded) if any(None in cell for cell in coded) else table


def _with_dependence(table: Table, term: Term, odds_ratio: float) -> Table:
    """Fix a term's parameter at the log of the ratio, as an offset (Gerritse and others 2015)."""
    for variable in term:
        if table.shape[variable] != 2:
            raise DataError(
                f'dependence names "{table.names[variable]}", which does not have two levels. '
                "An odds ratio needs exactly two."
            )
    offset = log(odds_ratio) * table.codes[list(term)].prod(axis=0)
    names = " and ".join(table.names[variable] for variable in term)
    assumption = f" with odds ratio {odds_ratio:g} between {names}"
    return replace(table, offset=offset, barred=table.barred | {term}, assumption=assumption)


def _with_margins(table: Table, coded: _Coded) -> Table:
    """Each pattern has a full set of margins for each way in which its persons lack values."""
    from scipy import sparse

    lists = len(table.lists)
    index = np.arange(len(table.counts)).reshape(table.shape)
    known_shares = np.zeros(table.shape)
    members, counts, shares = [], [], []
    ways = list(_ways_recorded(table, coded))
    for pattern, unknown, share in ways:
        if not any(unknown):
            known_shares[pattern] = share
            continue
        sizes = zip(unknown, table.shape[lists:], strict=True)
        for stratum in product(*([None] if lacks else range(size) for lacks, size in sizes)):
            cells = index[*pattern, *(slice(None) if code is None else code for code in stratum)]
            members.append(cells.ravel())
            counts.append(coded.get((*pattern, *stratum), 0))
            shares.append(share)
    starts = np.cumsum([0, *map(len, members)])
    margins = sparse.csr_array(
        (np.ones(starts[-1]), np.concatenate(members), starts), shape=(len(members), index.size)
    )
    return replace(
        table,
        counts=np.concatenate([table.counts, counts]),
        observation=Observation(
            dense_if_small(margins),
            np.concatenate([known_shares.ravel(), shares]),
            len(ways) - (2**lists - 1),
        ),
        barred=frozenset(_unobserved_pairs(table, coded)),
    )


def _ways_recorded(
    table: Table, coded: _Coded
) -> Iterator[tuple[Pattern, tuple[bool, ...], float]]:
    """Each observable pattern, the covariates unknown, and the share of its persons so recorded."""
    lists = len(table.lists)
    persons: dict[object, dict[tuple[bool, ...], float]] = defaultdict(lambda: defaultdict(float))
    for cell in sorted(coded, key=str):
        persons[cell[:lists]][tuple(code is None for code in cell[lists:])] += coded[cell]
    for pattern in list(product((0, 1), repeat=lists))[1:]:
        # An empty pattern shows only that its total is 0, and nothing of its covariates.
        ways = persons[pattern] or {(True,) * len(table.covariates): 1}
        for unknown, count in ways.items():
            yield pattern, unknown, count / sum(ways.values())


def _unobserved_pairs(table: Table, coded: _Coded) -> Iterator[Term]:
    """A covariate known only on a list, or only off it, cannot show how the two are related."""
    lacking = {v for cell in coded for v, code in enumerate(cell) if code is None}
    for first, second in combinations(range(len(table.shape)), 2):
        if lacking & {first, second}:
            seen = {cell[first] for cell in coded if cell[second] is not None} - {None}
            if len(seen) < (2 if first < len(table.lists) else 1):
                yield first, second
