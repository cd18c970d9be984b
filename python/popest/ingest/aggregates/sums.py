"""Which levels of a dimension are sums of others, judged by their figures alone.

Figures come as a matrix with a row for each level and a column for each cell, in units of their
rounding, and with NaN where a level has none. Small counts often add up by chance, so a match is
weighed: its evidence is the logarithm of the odds against a level of that size fitting so well.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[np.float64]

_CONVINCING = 7.0  # About a thousand to one
_NEARLY = 0.02  # A level that is this near to a sum in all, may be a total with a remainder
_MOSTLY = 0.8  # So may one that equals a sum in this share of the cells
_REMAINDER = 0.25  # And so may one that holds the others and up to this share more
_SEARCHED_IN_FULL = 150  # With more levels, parts that lie scattered are sought only on a sign
_SEARCHED_AT_MOST = 3_000


@dataclass(frozen=True)
class Match:
    """How well one level fits the sum of some others."""

    is_equal: bool  # In every cell, to the rounding
    is_exact: bool
    is_mostly_equal: bool
    is_near: bool
    holds_them: bool  # It is no less than their sum in any of a dozen cells or more
    excess: float  # Its size less theirs, as a share of its own
    evidence: float  # If the levels vary as counts do
    own_evidence: float  # Given how little these parts vary: none, if they are in proportion

    def is_convincing(self, tries: float = 0.0) -> bool:
        """`tries` is the logarithm of the number of sets of parts that could have been tried."""
        return self.is_equal and self.own_evidence > _CONVINCING + tries


@dataclass
class Sums:
    totals: list[int] = field(default_factory=list)  # Of all the parts
    subtotals: list[int] = field(default_factory=list)
    doubts: dict[int, str] = field(default_factory=dict)  # With what the sums show of each
    # Sums, but of too few figures or of too regular ones to rule out chance.
    maybe_totals: list[int] = field(default_factory=list)
    maybe_subtotals: list[int] = field(default_factory=list)
    maybe_with_remainder: list[int] = field(default_factory=list)  # As if a part were left out
    hides_subtotals: bool = False  # The parts add up to a multiple of the total


def rounding_unit(figures: Matrix) -> float:
    """The coarsest unit that all the figures are multiples of. A few may be so by chance."""
    values = np.unique(np.abs(figures[np.isfinite(figures)]))
    coarse = (1000, 100, 10, 5, 3) if len(values) >= 20 else ()
    for unit in (*coarse, 1, 0.1, 0.01, 0.001):
        if np.allclose(values / unit, np.round(values / unit), rtol=0, atol=1e-6):
            return unit
    return 1e-4


def compare(level: Matrix, parts: Matrix, terms: int = 0) -> Match | None:
    """None unless at least two of the parts hold anyone: equal levels are no total and part.

    `terms` is the number of rounded figures in the sum, where the parts are sums themselves.
    """
    parts = np.nan_to_num(parts[:, ~np.isnan(level)])
    level, parts = level[~np.isnan(level)], parts[parts.any(axis=1)]
    live = (level != 0) | parts.any(axis=0)
    level, parts = level[live], parts[:, live]
    if len(parts) < 2 or not level.any():
        return None
    summed = parts.sum(axis=0)
    gaps, sizes = np.abs(level - summed), np.abs(level) + np.abs(parts).sum(axis=0)
    terms = max(terms, len(parts))
    fits = gaps <= min((terms + 1) / 2, 1 + 1.5 * math.sqrt(terms)) + 1e-6
    spread = 1 + 2 * math.pi * math.e * float(np.mean(gaps[fits] ** 2)) if fits.any() else 1
    odds = 2 * math.pi * sizes[fits] / spread
    weights = np.abs(parts)
    unevenness = weights - np.outer(weights.sum(axis=1), weights.sum(axis=0) / weights.sum())
    dispersion = min(1.0, max((unevenness**2).sum() - parts.size / 10, 1e-9) / weights.sum() * 2)
    excess = float((level - summed).sum() / np.abs(level).sum())
    # Noise that protects small counts moves each cell, but far less than districts differ.
    is_blurred = (
        len(level) > 50
        and abs(excess) < _NEARLY / 2
        and bool(np.mean(gaps**2 / sizes) < 0.3 * dispersion)
    )
    return Match(
        is_equal=bool(fits.all()),
        is_exact=bool(gaps.max() < 1e-6),
        is_mostly_equal=bool(fits.mean() >= _MOSTLY),
        is_near=bool(len(level) > 3 and gaps.sum() < _NEARLY * np.abs(level).sum()) or is_blurred,
        holds_them=bool(len(level) >= 12 and (fits | (level > summed)).all()),
        excess=excess,
        evidence=float(np.log(odds).sum() / 2),
        own_evidence=float(np.log(odds * dispersion).sum() / 2),
    )


def find_sums(
    codes: Sequence[str], figures: Matrix, total: Matrix | None, named: set[int], parts: set[int]
) -> Sums:
    """`total` has the figures of a level that is known to be one.

    The levels `named` have labels like those of totals, and the levels `parts` are none.
    """
    if total is not None and _is_total(compare(total, figures)):
        return Sums()
    search = _Search(codes, figures, named, parts, is_lenient=True)
    if search.tentative and not search.is_confirmed(total):
        # One sum that holds only to the rounding is common among levels that are in proportion.
        found = search.tentative
        likely = [n for n in found if len(found) > 1 or _is_exact(figures[n], figures[found[n]])]
        search = _Search(codes, figures, named, parts, is_lenient=False)
        search.found.maybe_subtotals = [n for n in likely if n in search.leaves and total is None]
    search.settle_twins(total)
    search.found.hides_subtotals = search.hides_subtotals(total)
    return search.found


def _is_total(match: Match | None) -> bool:
    """Parts that are in proportion, as 100 and 200 always are, need twice the evidence."""
    if not (match and match.is_equal):
        return False
    return match.own_evidence > _CONVINCING or match.evidence > _CONVINCING * (
        2 if match.own_evidence < 0 else 1
    )


def _is_exact(level: Matrix, parts: Matrix) -> bool:
    return bool((match := compare(level, parts)) and match.is_exact)


def _stem(code: str) -> str:
    return re.sub(r"(?<=.)[0\W_]+$", "", code)


class _Search:
    """From the smallest level up, so that the parts of each are levels with no parts."""

    def __init__(
        self,
        codes: Sequence[str],
        figures: Matrix,
        named: set[int],
        parts: set[int],
        *,
        is_lenient: bool,
    ) -> None:
        self._codes, self._figures, self._named = codes, figures, named
        self._is_lenient = is_lenient
        self._filled = np.nan_to_num(figures)
        self._sizes = np.abs(self._filled).sum(axis=1)
        self._by_code = sorted(range(len(codes)), key=lambda n: codes[n])
        self.leaves = {n for n in range(len(codes)) if self._sizes[n]}
        self.found = Sums()
        self.tentative: dict[int, list[int]] = {}  # Sums of parts that are in proportion
        self._twins = {n: kept for n, kept in self._find_twins().items() if n not in parts}
        self._orders: list[tuple[list[int], Matrix, dict[int, int]]] = []
        ascending = sorted(self.leaves - parts, key=lambda n: self._sizes[n])
        for level in ascending:
            self._judge_runs(level)
        if len(codes) <= _SEARCHED_IN_FULL or (
            len(codes) <= _SEARCHED_AT_MOST and any(map(self._scattered_parts, ascending[-10:]))
        ):
            for level in ascending:
                if scattered := self._scattered_parts(level):
                    self._accept(level, scattered)
        # A total that is given for some cells only need not be the largest level.
        partial = [n for n in ascending if np.isnan(figures[n]).any()]
        near = np.nansum(figures[sorted(self.leaves)], axis=0)
        for level in dict.fromkeys([*ascending[:-4:-1], *partial]):
            if (
                level in self.leaves
                and 4 * self._sizes[level] > np.abs(near[~np.isnan(figures[level])]).sum()
            ):
                self._judge_as_total(level)

    def is_confirmed(self, total: Matrix | None) -> bool:
        """Whether the tentative subtotals make a whole: of a total, or of all the other levels."""
        if total is not None:
            return _is_total(compare(total, self._figures[sorted(self.leaves)]))
        covered = {part for parts in self.tentative.values() for part in parts}
        return bool(self.found.totals) or (len(self.tentative) > 1 and self.leaves <= covered)

    def settle_twins(self, total: Matrix | None) -> None:
        """Among regions and their districts, two equal levels may be a region and its only one."""
        single = [n for n in self.leaves if n not in self._twins]
        if total is not None and _is_total(compare(total, self._figures[single])):
            self._drop_twins(single)
        if not self.found.subtotals or self.found.totals or total is not None:
            return
        for twin, kept in self._twins.items():
            if {twin, kept} <= self.leaves and np.log1p(self._filled[twin].clip(0)).sum() > 30:
                if self._codes[kept].startswith(_stem(self._codes[twin])):
                    self._drop_twins([kept])
                else:
                    self.found.doubts[twin] = (
                        f'equals "{self._codes[kept]}", and other levels are subtotals'
                    )

    def hides_subtotals(self, total: Matrix | None) -> bool:
        leaves = sorted(self.leaves, key=lambda n: self._sizes[n])
        if total is None and len(leaves) > 4 and not self.found.totals:
            total, leaves = self._figures[leaves[-1]], leaves[:-1]
        if total is None or not np.nansum(total):
            return False
        times = round(self._filled[leaves][:, ~np.isnan(total)].sum() / np.nansum(total))
        match = compare(times * total, self._figures[leaves]) if 1 < times < 6 else None
        return bool(match and match.is_convincing())

    def _find_twins(self) -> dict[int, int]:
        """Each level that equals another, with the one of them whose code is the longest."""
        kept: dict[bytes, int] = {}
        ranked = sorted(self.leaves, key=lambda n: (-len(_stem(self._codes[n])), -n))
        pairs = ((n, kept.setdefault(self._filled[n].tobytes(), n)) for n in ranked)
        return {n: other for n, other in pairs if n != other}

    def _equal(self, one: int, other: int) -> bool:
        return np.array_equal(self._filled[one], self._filled[other])

    def _drop_twins(self, parts: list[int]) -> None:
        own = set(parts)
        twins = [
            n
            for n, kept in self._twins.items()
            if kept in own and n in self.leaves and n not in own
        ]
        self.found.subtotals += twins
        self.leaves.difference_update(twins)
        self._orders = []

    def _accept(self, level: int, parts: list[int]) -> None:
        self.leaves.remove(level)
        self.found.doubts.pop(level, None)
        self._drop_twins(parts)
        rest = self.leaves.difference(parts)
        is_whole = len(rest) < 3 and all(self._equal(n, level) for n in rest)
        (self.found.totals if is_whole else self.found.subtotals).append(level)

    def _judge_as_total(self, level: int) -> None:
        others = [n for n in sorted(self.leaves) if not self._equal(n, level)]
        single = [n for n in others if n not in self._twins]
        looks_like_one = level in self._named
        for parts in (others, single):
            match = compare(self._figures[level], self._figures[parts])
            if match and (_is_total(match) or (match.is_exact and looks_like_one)):
                return self._accept(level, parts)
        match = compare(self._figures[level], self._figures[others])
        if not match:
            return None
        is_typo = match.is_mostly_equal and match.evidence > _CONVINCING
        if match.is_exact:
            self.found.maybe_totals.append(level)
        elif match.is_near or is_typo or (looks_like_one and match.excess > -_REMAINDER):
            self.found.doubts[level] = "is nearly the sum of the other levels"
        elif len(others) > 3 and abs(match.excess) < (_REMAINDER if match.holds_them else _NEARLY):
            self.found.maybe_with_remainder.append(level)
        return None

    def _judge_runs(self, level: int) -> None:
        """Its parts may follow or precede it, in the file or in the order of the codes."""
        tries = math.log(4 * len(self._codes))
        for parts in self._runs(level):
            match = compare(self._figures[level], self._figures[parts])
            if not match:
                continue
            stem = _stem(self._codes[level])
            is_marked = level in self._named or all(self._codes[n].startswith(stem) for n in parts)
            is_whole = len(parts) == len(self.leaves) - 1
            if match.is_convincing(tries) or (_is_total(match) and (is_marked or is_whole)):
                return self._accept(level, parts)
            if self._is_lenient and match.is_equal and match.evidence > _CONVINCING + tries:
                self.tentative[level] = parts
                return self._accept(level, parts)
            is_typo = match.is_mostly_equal and match.own_evidence > 2 * _CONVINCING + tries
            if is_typo or (is_marked and match.is_near):
                first, last = self._codes[parts[0]], self._codes[parts[-1]]
                self.found.doubts[level] = f'is nearly the sum of the levels "{first}" to "{last}"'
        return None

    def _runs(self, level: int) -> Iterator[list[int]]:
        """In each order and direction, the run of levels whose size is the nearest to its own."""
        if level not in self.leaves:
            return
        if not self._orders:
            for order in (range(len(self._codes)), self._by_code):
                for skipped in ({}, self._twins) if self._twins else ({},):
                    kept = [n for n in order if n in self.leaves and n not in skipped]
                    is_kept = np.isin(order, kept)
                    before: dict[int, int] = dict(
                        zip(order, (np.cumsum(is_kept) - is_kept).tolist(), strict=True)
                    )
                    self._orders.append((kept, np.cumsum([0.0, *self._sizes[kept]]), before))
        size = self._sizes[level]
        for kept, sums, before in self._orders:
            start = before[level]
            after = start + (kept[start : start + 1] == [level])
            for edge, target in ((after, sums[after] + size), (start, sums[start] - size)):
                end = min(int(np.searchsorted(sums, target)), len(kept))
                end -= bool(end and target - sums[end - 1] < sums[end] - target)
                if abs(end - edge) > 1 and abs(sums[end] - target) <= 5 * _NEARLY * size:
                    yield kept[min(edge, end) : max(edge, end)]

    def _scattered_parts(self, level: int) -> list[int]:
        """Parts in any order, by least squares among the levels that it could hold."""
        if level not in self.leaves:
            return []
        own = self._filled[level]
        smaller = [
            n for n in self.leaves if self._sizes[n] < self._sizes[level] and n not in self._twins
        ]
        fitting = np.array(smaller, dtype=int)[(self._filled[smaller] <= own + 1).all(axis=1)]
        if len(fitting) < 2 or self._sizes[fitting].sum() < (1 - _NEARLY) * self._sizes[level]:
            return []
        if len(fitting) < len(own):
            weights = np.linalg.lstsq(self._filled[fitting].T, own, rcond=None)[0]
        else:
            from scipy.optimize import nnls

            try:
                weights = nnls(self._filled[fitting].T, own)[0]
            except RuntimeError:  # It did not converge, as it would on an exact sum
                return []
        parts = sorted(fitting[weights > 0.5].tolist())
        match = compare(self._figures[level], self._figures[parts])
        tries = math.log(len(self._codes) * math.comb(len(fitting), len(parts)))
        return parts if match and match.is_convincing(tries) else []
