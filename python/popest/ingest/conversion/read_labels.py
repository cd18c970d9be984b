"""Columns of choices, codes, countries and categories, read spelling by spelling."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping

from popest.core.words import MISSING, MISSING_MARKS, TOTAL, clean, fold, meanings
from popest.ingest.conversion.readings import Meanings
from popest.ingest.layout.reader import Field, FileReader, Spellings, Value
from popest.ingest.values.countries import country_code
from popest.ingest.values.labels import Fault, read_code, user_meanings, without_point

# In these columns NA is Namibia, and not a missing value.
COUNTRY_COLUMNS = re.compile("country|citizenship|nation|iso")


def respell(reader: FileReader, field: Field, spellings: Spellings) -> dict[str | None, str]:
    """Each spelling, cleaned, or what `values` or the file's value labels replace it with."""
    given = user_meanings(reader.request, field.name)
    labels = reader.labels.get(field.position, {})
    texts = {spelling: clean(spelling or "") for spelling in spellings}
    for spelling, code in texts.items() if given or labels else ():
        label = clean(labels.get(spelling or "", code))
        stated = (given[key] for key in (without_point(fold(code)), fold(label)) if key in given)
        texts[spelling] = next(stated, label if _reads_label(field, code, label) else code)
    return texts


def _reads_label(field: Field, code: str, label: str) -> bool:
    """Whether a value's label says better than its code what it means."""
    if field.column.choices:
        return fold(label) in (*meanings(field.column.choices), *MISSING)
    if field.column.type == "country":
        return code.isdigit() or len(code) not in (2, 3)
    return field.column.type in ("category", "year") or fold(label) in MISSING


def read_labels(reader: FileReader, field: Field, spellings: Spellings) -> Meanings:
    texts = respell(reader, field, spellings)
    match field.column.type:
        case "code":
            return {spelling: read_code(text) for spelling, text in texts.items()}
        case "country":
            return {spelling: _read_country(text) for spelling, text in texts.items()}
        case "category":
            return _read_categories(reader, field, texts, spellings)
    folded = {spelling: without_point(fold(text)) for spelling, text in texts.items()}
    words = meanings(field.column.choices, folded.values())
    return {s: None if f in MISSING else _read_word(f, field, words) for s, f in folded.items()}


def _read_word(folded: str, field: Field, words: Mapping[str, str]) -> Value | Fault:
    if folded not in words:
        return Fault.INVALID
    return words[folded] == "true" if field.column.type == "boolean" else words[folded]


def _read_country(text: str) -> str | None:
    is_missing = text not in ("NA", "na") and fold(text) in MISSING
    return None if is_missing else country_code(text)


def _read_categories(
    reader: FileReader, field: Field, texts: Mapping[str | None, str], rows: Spellings
) -> Meanings:
    """Categories stay as written, except that variants in case or decimal mark are unified."""
    marks = set(MISSING_MARKS) - ({"NA"} if COUNTRY_COLUMNS.search(field.name) else set())
    labels = {s: without_point(text) for s, text in texts.items() if text not in marks}
    found: Meanings = dict.fromkeys(texts)
    if all(re.fullmatch(r"-?\d+(,\d+)?", label) for label in labels.values()):
        return found | {spelling: label.replace(",", ".") for spelling, label in labels.items()}

    forms: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    for spelling, label in labels.items():
        forms[_category_key(label)][label] += rows[spelling]
    for spelling, label in labels.items():
        variants = forms[_category_key(label)]
        found[spelling] = max(variants, key=variants.__getitem__)
        if reader.request.kind.holds_persons and fold(label) in TOTAL:
            found[spelling] = Fault.INVALID
    if merged := sum(len(variants) > 1 for variants in forms.values()):
        reader.warn("category_spellings_merged", column=field.header, categories=merged)
    return found


def _category_key(label: str) -> str:
    """Unlike `fold`, this keeps accents: they may be all that tells two places apart."""
    return unicodedata.normalize("NFKC", label).casefold().rstrip(".")


def restore_zeros(
    reader: FileReader, field: Field, found: Meanings, rows: Spellings, listed: set[str]
) -> Meanings:
    """Match each unlisted code to a listed one that differs only in leading zeros, if one does."""
    fitting = defaultdict(list)
    for code in sorted(listed):
        if code.isdigit():
            fitting[code.lstrip("0")].append(code)
    unlisted = {
        spelling: (code, fitting[code.lstrip("0")])
        for spelling, code in found.items()
        if isinstance(code, str) and code.isdigit() and code not in listed
    }
    matched = {spelling: fits[0] for spelling, (_, fits) in unlisted.items() if len(fits) == 1}
    if matched:
        example = next(iter(matched))
        reader.warn(
            "code_zeros_restored",
            column=field.header,
            rows=sum(rows[spelling] for spelling in matched),
            written=unlisted[example][0],
            listed=matched[example],
        )
    if ambiguous := [(code, fits) for code, fits in unlisted.values() if len(fits) > 1]:
        code, fits = ambiguous[0]
        reader.warn(
            "code_zeros_ambiguous",
            column=field.header,
            codes=len(ambiguous),
            written=code,
            listed=" or ".join(fits),
        )
    return found | matched
