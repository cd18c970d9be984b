"""The day in a date's text. One order of day, month and year is chosen for a whole file."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta

from popest.config.date_formats import ORDERS, order_of
from popest.core.words import MONTHS, fold

ANY_ORDER = "any"

_EXCEL_EPOCH = date(1899, 12, 30)
_EXCEL_LAST_DAY = 2_958_465  # 31 December 9999, which stands for no end
IGNORED_WORDS = {"t", "r", "roku", "г", "года", "st", "nd", "rd", "th", "of"}
# The most typing errors to allow: dates that fit only another order, per date that fits only this.
_TYPOS = 0.05


@dataclass(frozen=True)
class Day:
    year: int  # Below 100 where it is written with two digits
    month: int
    day: int

    def resolve(self, latest: date) -> date | None:
        """A year of two digits takes the last century that keeps the day by `latest`."""
        year = self.year
        if year < 100:
            year += latest.year // 100 * 100 + 100
            while (year, self.month, self.day) > (latest.year, latest.month, latest.day):
                year -= 100
        try:
            return date(year, self.month, self.day)
        except ValueError:
            return None


def read_day(text: str, date_format: str | None, *, has_serials: bool) -> dict[str, Day]:
    """The day under each order that can read it, or under ANY_ORDER if the text shows its order.

    `has_serials` says that the column has Excel's serial numbers, such as 43830, for dates.
    """
    folded = re.sub(r"^(\d+)\.0$", r"\1", fold(text))
    parts = [part for part in re.findall(r"[0-9]+|[^\W\d]+", folded) if part not in IGNORED_WORDS]
    if not parts or not re.fullmatch(r"\w[\w ,./-]*", folded) or max(map(len, parts)) > 15:
        return {}
    if len(parts) == 1 and parts[0].isdigit():
        found = _read_digits(parts[0], date_format, has_serials)
    elif len(parts) != 3:
        return {}
    elif parts[0] in MONTHS:
        found = {ANY_ORDER: _day([str(MONTHS[parts[0]]), *parts[1:]], "mdy")}
    elif parts[1] in MONTHS or len(parts[0]) == 4:
        year_first = len(parts[0]) == 4 or (
            len(parts[2]) <= 2 and order_of(date_format or "") == "ymd"
        )
        parts[1] = str(MONTHS.get(parts[1], parts[1]))
        found = {ANY_ORDER: _day(parts, "ymd" if year_first else "dmy")}
    else:
        # A short year comes first only between hyphens, unless the setting says so.
        year_may_lead = "-" in folded or date_format is not None
        found = {order: _day(parts, order) for order in ORDERS if order != "ymd" or year_may_lead}
    return {order: day for order, day in found.items() if day}


def is_serial(text: str) -> bool:
    return bool(re.fullmatch(r"\s*[1-7]\d{4}\s*", text))


def _read_digits(digits: str, date_format: str | None, has_serials: bool) -> dict[str, Day | None]:
    order = order_of(date_format or "")
    if date_format and order and re.match(r"(%[dmyY]){3}", date_format):
        widths = [4 if letter == "y" and "%Y" in date_format else 2 for letter in order]
        if sum(widths) - len(digits) in (0, 1):  # Excel strips a leading zero
            match = re.fullmatch("".join(f"(.{{{n}}})" for n in widths), digits.zfill(sum(widths)))
            return {ANY_ORDER: _day(list(match.groups()), order) if match else None}
    if len(digits) == 8:
        return {ANY_ORDER: _day([digits[:4], digits[4:6], digits[6:]], "ymd")}
    number = int(digits)
    # A serial of under five digits (before 1927) counts only if the column has longer ones, and if
    # it could not be a year.
    is_early = has_serials and 366 < number < 10_000 and not 1850 <= number <= 2100
    if not digits.startswith("0") and (is_serial(digits) or is_early or number == _EXCEL_LAST_DAY):
        day = _EXCEL_EPOCH + timedelta(number)
        return {ANY_ORDER: Day(day.year, day.month, day.day)}
    return {}


def _day(parts: list[str], order: str) -> Day | None:
    year, month, day = parts[order.index("y")], parts[order.index("m")], parts[order.index("d")]
    if not f"{year}{month}{day}".isdecimal() or max(len(month), len(day)) > 2:
        return None
    if len(year) != 2 and not (len(year) == 4 and int(year) >= 1800):
        return None
    found = Day(int(year), int(month), int(day))
    return found if found.resolve(date(2099, 12, 31)) else None


@dataclass(frozen=True)
class Ambiguity:
    """A date whose order the file does not decide. `is_mixed` if the file uses several orders."""

    spelling: str
    readings: dict[str, Day]
    is_mixed: bool


def choose_order(days: Mapping[str, dict[str, Day]], rows: Mapping[str, int]) -> str | Ambiguity:
    """The order that reads the most rows, unless another fits as well or fits other rows."""
    ordered = {text: found for text, found in days.items() if found and ANY_ORDER not in found}
    read: Counter[str] = Counter()
    for text, found in ordered.items():
        read.update(dict.fromkeys(found, rows[text]))
    if not read:
        return ANY_ORDER
    best = max(ORDERS, key=read.__getitem__)
    for other in (order for order in read if order != best):
        only_other = [text for text, f in ordered.items() if other in f and best not in f]
        against = sum(rows[text] for text in only_other)
        support = read[best] - read[other] + against
        if against > _TYPOS * support:
            return Ambiguity(only_other[0], ordered[only_other[0]], is_mixed=True)
        for text, found in ordered.items() if not support else ():
            if found.get(best) != found.get(other):
                return Ambiguity(
                    text, {order: found[order] for order in (best, other)}, is_mixed=False
                )
    return best
