"""The numeric columns of one file, which share a decimal mark."""

from popest.errors import DataError
from popest.ingest.values.labels import Fault
from popest.ingest.values.numbers import is_ambiguous, proven_mark, read_number, usual_mark
from popest.ingest.values.read_labels import respell
from popest.ingest.values.readings import Field, Reading, Survey
from popest.ingest.words import MISSING, fold

_MARK_NAMES = {".": "point", ",": "comma"}


def read_numbers(survey: Survey, fields: list[Field]) -> dict[str, Reading]:
    texts = {field: respell(survey, field, survey.spellings(field)) for field in fields}
    written = [t for f in fields if f.file_type == "VARCHAR" for t in texts[f].values()]
    mark = survey.staged.decimal or survey.request.config.decimal or proven_mark(written)
    if mark and written:
        survey.findings.detected["decimal"] = _MARK_NAMES[mark]
    readings = {}
    for field in fields:
        own_mark = mark if field.file_type == "VARCHAR" else "."
        if own_mark is None and field.column.type == "count":
            own_mark = _mark_of_counts(survey, field, texts[field])
        meanings = {s: _read(text, field, own_mark) for s, text in texts[field].items()}
        readings[field.name] = survey.reading(field, meanings)
        if field.column.nullable and any(meaning is not None for meaning in meanings.values()):
            _warn_of_gaps(survey, field, [s for s, meaning in meanings.items() if meaning is None])
    return readings


def _warn_of_gaps(survey: Survey, field: Field, gaps: list[str | None]) -> None:
    """An empty component is plainly none. One marked as not available may be any number."""
    if field.column.type == "share" and gaps:
        survey.findings.warnings.append(
            f'{survey.label}, column "{field.header}": some values are missing, and count as 1.'
        )
    elif marks := [gap for gap in gaps if gap and gap.strip()]:
        survey.findings.warnings.append(
            f"{survey.locate(field, marks[0])} stands for a missing value, and counts as 0. If "
            f"that is right, say so in values.{field.name} under {survey.request.place}."
        )


def _mark_of_counts(survey: Survey, field: Field, texts: dict[str | None, str]) -> str | None:
    doubtful = [s for s, text in texts.items() if s and is_ambiguous(read_number(text))]
    if not doubtful:
        return None
    mark = usual_mark(list(texts.values()), survey.staged.separator)
    place, readings = survey.locate(field, doubtful[0]), read_number(texts[doubtful[0]])
    if mark is None:
        low, high = sorted(readings.values())
        raise DataError(
            f"{place} could be {high:g} or {low:g}. "
            f'Set decimal = "." or "," under {survey.request.place}.'
        )
    survey.findings.warnings.append(
        f"{place} was read as {readings[mark]:g}, since this separator goes with a decimal "
        f'{_MARK_NAMES[mark]}. Set decimal = "{mark}" under {survey.request.place} to confirm it.'
    )
    return mark


def _read(text: str, field: Field, mark: str | None) -> float | Fault | None:
    if fold(text) in MISSING:
        return None
    type_ = field.column.type
    is_percent = type_ == "share" and text.endswith("%")
    readings = read_number(text.removesuffix("%") if is_percent else text)
    if not readings:
        return Fault.INVALID
    if type_ == "year":
        years = [int(n) for n in readings.values() if 1800 <= n <= 2200 and n % 1 == 0]
        return years[0] if years else Fault.INVALID
    # No rate or share runs into thousands, so without a known mark the lesser reading is right.
    number = readings[mark] if mark in readings else min(readings.values())
    if type_ == "share":
        # A census can count too many, but 97 is a percentage.
        number /= 100 if is_percent else 1
        return number if 0 < number <= 2 else Fault.INVALID
    return number + 0.0 if 0 <= number <= 1e15 else Fault.INVALID
