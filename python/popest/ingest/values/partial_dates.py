"""What a date's text says when it is no day in the calendar: 1980, 03.1980 or 1980-02-30."""

import re
from datetime import date

from popest.config.date_formats import ORDERS
from popest.core.words import MONTHS, fold
from popest.ingest.values.dates import IGNORED_WORDS

_UNKNOWN = re.compile(r"0+|9{2}|9{4}|[^\W\d]+|[?*_]+")


def read_partial_day(text: str, order: str, today: date) -> str | None:
    """The text as YYYY-MM-DD, with zeros for an unknown part; or None if it shows no part.

    The numbers stay as they are written, since an impossible date may be near the true one.
    """
    folded = re.sub(r"^(\d+)[.,]0$", r"\1", fold(text))
    parts = [p for p in re.findall(r"[0-9]+|[^\W\d_]+|[?*_]+", folded) if p not in IGNORED_WORDS]
    if len(parts) == 1 and len(parts[0]) in (6, 8) and parts[0].isdecimal():
        digits = parts[0]
        if order in ("dmy", "mdy") and _is_year(digits[4:]):
            parts = [digits[:2], digits[2:4], digits[4:]]
        else:
            parts = [digits[:4], digits[4:6], digits[6:] or "00"]
            if len(digits) == 6 and not (_is_year(parts[0]) and parts[0] >= "19"):
                return None
    if len(parts) == 3:
        year, month, day = _in_order(parts, order)
    elif len(parts) in (1, 2) and any(map(_is_year, parts)):
        year, month, day = *sorted([*parts, "00"], key=lambda part: not _is_year(part))[:2], "00"
    else:
        return None
    month = str(MONTHS.get(month, month))
    if len(year) == 2 and year.isdecimal() and not _UNKNOWN.fullmatch(year):
        year = str(today.year - (today.year - int(year)) % 100)
    year, month, day = ("0" if _UNKNOWN.fullmatch(part) else part for part in (year, month, day))
    if len(year) not in (1, 4) or max(len(month), len(day)) > 2:
        return None
    if len(year) == 1 and (year != "0" or "0" in (month, day)):
        return None
    return f"{year:0>4}-{month:0>2}-{day:0>2}"


def first_day(partial: str, today: date) -> date | None:
    """The first day of the month or the year that is known, by which ages are reckoned."""
    year, month, _ = map(int, partial.split("-"))
    return date(year, month if 1 <= month <= 12 else 1, 1) if 1800 <= year <= today.year else None


def _is_year(part: str) -> bool:
    return bool(re.fullmatch(r"[12]\d{3}", part))


def _in_order(parts: list[str], order: str) -> tuple[str, str, str]:
    """The year, the month and the day."""
    if len(parts[0]) == 4 and parts[0] not in MONTHS:
        order = "ymd"
    elif parts[0] in MONTHS or parts[1] in MONTHS:
        order = "mdy" if parts[0] in MONTHS else "dmy"
    elif order not in ORDERS or (order == "ymd" and len(parts[2]) == 4):
        # The file's other dates do not show the order. A day is unknown sooner than a month.
        first, second = (int(part) if part.isdecimal() else 0 for part in parts[:2])
        order = "mdy" if 0 < first <= 12 and not 0 < second <= 12 else "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    return year, month, day
