"""Reading one spelling of a code, an age or an age group."""

import re
from enum import Enum

from popest.ingest.request import Request
from popest.ingest.words import MISSING, MONTHS, TOTAL, clean, fold


class Fault(Enum):
    """Why a row is rejected."""

    EMPTY = "is empty"
    INVALID = "is not {expected}"
    SCIENTIFIC = "is in scientific notation, and has lost digits"
    EXCEL_DATE = "is a date, which is what Excel makes of an age group such as 5-9 or 10-14"
    TOO_EARLY = "is before {earlier}"
    MISFIT = "has more or fewer fields than the header"


# 1234E567 may be a hexadecimal pseudonym, so a decimal mark or a plus sign must show.
SCIENTIFIC = r"\d([.,]\d+[Ee]\+?|[Ee]\+)\d{1,3}"
_YEARS = re.compile(r"\b(aged?|years?( old)?|yrs|lata?|rok|(de )?ani?|лет|года?)\b")
_OPEN_ENDED = re.compile(
    r"(?:>=|≥) ?(\d{1,3})|(\d{1,3}) ?"
    r"(?:\+|plus|(?:and|or|&|i|lub|si|и) (?:over|above|older|more|wiecej|peste|старше|более))"
)
_RANGE = re.compile(r"(\d{1,3}) ?(?:-+|to|do) ?(\d{1,3})")
_UNDER = re.compile(r"(?:<|under|ponizej|sub) ?([1-9]\d?)")
_NUMERIC_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}\b.*|[34]\d{4}")


def user_meanings(request: Request, name: str) -> dict[str, str]:
    """What `values` says each folded spelling means. Its key `missing` means an empty value."""
    return {
        fold(spelling): "" if ours == "missing" else ours
        for ours, spellings in request.config.values.get(name, {}).items()
        for spelling in spellings
    }


def without_point(text: str) -> str:
    """12.0 is how a program that took a code for a number writes it."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)


def read_code(text: str, *, takes_total: bool) -> str | Fault | None:
    text, folded = without_point(clean(text)), fold(text)
    if folded in MISSING:
        return None
    if folded in TOTAL:
        return "total" if takes_total else Fault.INVALID
    return Fault.SCIENTIFIC if re.fullmatch(SCIENTIFIC, text) else text


def _without_years(folded: str) -> str:
    return " ".join(_YEARS.sub(" ", folded).split())


def read_age(folded: str) -> int | Fault:
    text = _without_years(folded)
    if match := _OPEN_ENDED.fullmatch(text):
        # Ages from 100 are one group anyway; a younger open group cannot be split.
        age = int(match[1] or match[2])
        return age if 100 <= age <= 130 else Fault.INVALID
    match = re.fullmatch(r"(\d{1,3})([.,]0+)?", text)
    return int(match[1]) if match and int(match[1]) <= 130 else Fault.INVALID


def read_age_group(folded: str) -> str | Fault:
    text = _without_years(folded)
    if folded in TOTAL or folded in ("all", "all ages"):
        return "total"
    if match := _RANGE.fullmatch(text):
        return f"{int(match[1])}-{int(match[2])}"
    if match := _OPEN_ENDED.fullmatch(text):
        return f"{int(match[1] or match[2])}+"
    if match := _UNDER.fullmatch(text):
        return f"0-{int(match[1]) - 1}"
    has_month = any(len(word) > 2 and word in MONTHS for word in re.findall(r"[^\W\d]+", text))
    return Fault.EXCEL_DATE if has_month or _NUMERIC_DATE.fullmatch(text) else Fault.INVALID
