"""An estimator's input rows, read column by column and checked."""

import json
from math import isfinite

from popest.errors import DataError


def code_key(code: str) -> str:
    """Codes made of digits match with or without their leading zeros."""
    return (code.lstrip("0") or "0") if code.isdigit() else code


class Rows:
    def __init__(self, rows_json: str | None) -> None:
        if not (rows := json.loads(rows_json or "null")):
            raise DataError("the input has no rows. Check the table, and any filter on it.")
        self._columns = {name.lower(): [row[name] for row in rows] for name in rows[0]}
        self.times: list[int] = self._columns["_times"]

    def years(self) -> list[int | None]:
        values = self._columns.get("year", [])
        if all(value is None for value in values):
            return [None] * len(self.times)
        years = [_number(value) for value in values]
        if any(year is None or year % 1 or abs(year) > 9999 for year in years):
            raise DataError(
                '"year" must be a whole year in every row. Correct it, or leave it out.'
            )
        return [int(year) for year in years if year is not None]

    def counts(self, name: str) -> list[float]:
        counts = []
        for value in self._column(name):
            count = _number(value)
            if count is None or count < 0:
                fault = "negative" if count is not None else "missing, or not a number"
                shown = "NULL" if value is None else value
                raise DataError(f'a count in "{name}" is {fault}: {shown}. Correct it.')
            if count > 1e15:
                raise DataError(f'a count in "{name}" is too large: {value}. Correct it.')
            counts.append(count)
        return counts

    def flags(self, name: str) -> list[int]:
        words = {"true": 1, "false": 0}
        flags = [words.get(str(value).lower(), _number(value)) for value in self._column(name)]
        if not set(flags) <= {0, 1}:
            raise DataError(f'the list "{name}" must be 0 or 1 in every row. Recode it.')
        return [int(flag == 1) for flag in flags]

    def codes(self, name: str) -> list[str]:
        """Categories as text. Of the spellings of one code, the longest stands for all."""
        values = self._column(name)
        if None in values:
            raise DataError(
                f'"{name}" is NULL in some rows. Give those a level of their own, '
                f"as coalesce({name}, 'unknown') does."
            )
        codes = [v.strip() if isinstance(v, str) else json.dumps(v) for v in values]
        spellings = {code_key(code): code for code in sorted(codes, key=len)}
        return [spellings[code_key(code)] for code in codes]

    def _column(self, name: str) -> list[object]:
        if name.lower() not in self._columns:
            raise DataError(f'the input has no column "{name}". Add it, or rename one with AS.')
        return self._columns[name.lower()]


def _number(value: object) -> float | None:
    try:
        number = float(str(value))
    except ValueError:
        return None
    return number if isfinite(number) else None
