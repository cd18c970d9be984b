"""One year's persons, grouped by the times seen and by their covariates."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from popest.core.errors import DataError
from popest.estimators.numerics.arrays import Floats, Integers, Mask
from popest.estimators.results import numbered_apart
from popest.estimators.rows import Rows
from popest.estimators.single_list.options import SingleListOptions

MAX_PARAMETERS = 500
MAX_ENTRIES = 10_000_000  # Rows times parameters


class Sample:
    def __init__(
        self,
        year: int | None,
        times: Floats,
        persons: Floats,
        categories: dict[str, NDArray[np.str_]],
        numbers: dict[str, Floats],
    ) -> None:
        self.year = year
        self.times = times
        self.persons = persons
        self._categories = categories
        # Every level but each covariate's first, which is the reference.
        contrasts = [(c, level) for c in categories for level in np.unique(categories[c])[1:]]
        parameters = 1 + len(contrasts) + len(numbers)
        if parameters > MAX_PARAMETERS:
            raise DataError(
                f"the model would have {parameters:,} parameters, and the limit is "
                f"{MAX_PARAMETERS}. Group the levels, or name numeric covariates in `continuous`."
            )
        if parameters * len(times) > MAX_ENTRIES:
            raise DataError(
                f"the model would have {len(times):,} distinct rows and {parameters} parameters, "
                f"and the limit on their product is {MAX_ENTRIES:,}. Group the levels, or round "
                "the numeric covariates."
            )
        levels = (f"{name}={level}" for name, level in contrasts)
        self.parameter_names = numbered_apart(["intercept", *levels, *numbers])

        # Numbers are standardised, so that their units change nothing. `to_own_units` turns the
        # coefficients of `design` into those of the numbers as they were given.
        columns = [np.ones(len(times)), *(categories[name] == level for name, level in contrasts)]
        self.to_own_units = np.eye(len(self.parameter_names))
        for place, values in enumerate(numbers.values(), start=len(columns)):
            mean, spread = values.mean(), values.std() or 1
            columns.append((values - mean) / spread)
            self.to_own_units[[0, place], place] = -mean * (1 / spread), 1 / spread
        self.design: Floats = np.column_stack(columns)

    @cached_property
    def strata(self) -> Integers:
        """Each row's place among the distinct combinations of the covariates."""
        return np.unique(self.design, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def levels(self) -> list[tuple[str, str, Mask]]:
        """Each covariate's name, each of its levels, and the rows that have it."""
        return [
            (covariate, str(level), values == level)
            for covariate, values in self._categories.items()
            for level in np.unique(values)
        ]


def samples(rows: Rows, options: SingleListOptions) -> Iterator[Sample]:
    captures = rows.counts("captures")
    for times, count in zip(captures, rows.counts("count"), strict=True):
        if count and (times < 1 or times % 1):
            raise DataError(
                f'"captures" is {times:g} in a row. It is the times that each person '
                "was seen, so give a whole number from 1 up."
            )
    categories = [rows.codes(name) for name in options.categories]
    numbers = [rows.numbers(name) for name in options.continuous]
    keys = list(zip(captures, *categories, *numbers, strict=True))
    for year, counts in rows.persons_by_year(keys).items():
        occupied = sorted(key for key in counts if counts[key])
        columns = map(np.array, zip(*occupied, strict=True))
        yield Sample(
            year,
            times=next(columns),
            persons=np.array([counts[key] for key in occupied]),
            categories={name: next(columns) for name in options.categories},
            numbers={name: next(columns) for name in options.continuous},
        )
