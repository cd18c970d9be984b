"""Fitting a named model, or searching for one."""

from dataclasses import dataclass, field

from popest.stats.loglinear.design import Design
from popest.stats.loglinear.existence import find_support
from popest.stats.loglinear.fit import Fit, fit_counts
from popest.stats.loglinear.table import Table
from popest.stats.loglinear.terms import Terms, model_terms, pairs


@dataclass
class Search:
    table: Table
    criterion: str
    drop_empty: bool
    tried: dict[Terms, Fit] = field(default_factory=dict)

    def choose(self, model: str) -> Fit:
        start = self._fit(model_terms(model, self.table.lists, self.table.covariates))
        return self._stepwise(start) if model == "stepwise" else start

    def _fit(self, terms: Terms) -> Fit:
        if terms not in self.tried:
            design, counts = Design(self.table, terms), self.table.counts
            support = find_support(design, counts > 0, drop_empty=self.drop_empty)
            self.tried[terms] = fit_counts(design, counts, support, drop_empty=self.drop_empty)
        return self.tried[terms]

    def _stepwise(self, current: Fit) -> Fit:
        """Drop or restore one pair at a time while the criterion falls.

        From a model with no estimate, pairs are dropped whatever the criterion says, until one
        has. From then on, only models with an estimate are candidates.
        """
        candidates = pairs(len(self.table.lists), len(self.table.names))
        while True:
            terms = current.design.terms
            moves = [pair for pair in candidates if current.exists or pair in terms]
            best = min((self._fit(terms ^ {pair}) for pair in moves), key=self._rank, default=None)
            if best is None or (current.exists and self._rank(best) >= self._rank(current)):
                return current
            current = best

    def _rank(self, fit: Fit) -> tuple[bool, float]:
        # Rounding leaves an exact tie to the order of the pairs, and not to the last bits.
        return not fit.exists, round(fit.criterion(self.criterion), 6)
