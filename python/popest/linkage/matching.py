"""Choosing what probabilistic linkage compares, from the registers' columns."""

from dataclasses import dataclass

from popest.config.kinds import BIRTH_PARTS
from popest.config.linkage import NEVER_COMPARED, STANDARD_KINDS, Kind, Linkage
from popest.core.errors import ConfigError, DataError, suggest

_PARTS = ("given_name", "family_name")
_PERSONAL = ("name", "date")


@dataclass(frozen=True)
class Comparison:
    column: str
    kind: Kind
    field: int  # From 1. linkage.profiles has c1, c2 and so on, as a user's own names could clash


@dataclass(frozen=True)
class Matching:
    comparisons: list[Comparison]
    identifier: str | None  # Two persons with different values in this column are never linked
    comparable: set[str]  # The registers with enough columns to be compared with another
    splits_names: bool  # A record with only a full_name has it split into the two names
    shown: list[str]  # The registers' own columns that the comparisons read

    @property
    def columns(self) -> list[str]:
        return self.shown + ([self.identifier] if self.identifier else [])

    def of_kind(self, kind: Kind) -> list[str]:
        kinds = {"full_name": "name"} | {c.column: c.kind for c in self.comparisons}
        return [column for column in self.shown if kinds[column] == kind]

    def lacking(self, columns: list[str]) -> list[str]:
        """The compared names and dates that a register with these columns does not have."""
        has = _with_parts(columns) if self.splits_names else columns
        return [c.column for c in self.comparisons if c.kind in _PERSONAL and c.column not in has]

    def field(self, column: str) -> int | None:
        return next((c.field for c in self.comparisons if c.column == column), None)

    @property
    def personal_fields(self) -> list[int]:
        """The fields of the names and dates."""
        return [c.field for c in self.comparisons if c.kind in _PERSONAL]

    @property
    def birth(self) -> int | None:
        """The field of birth_date, or else of the first date."""
        return next((c.field for c in self.comparisons if c.kind == "date"), None)


def plan_matching(linkage: Linkage, registers: dict[str, list[str]]) -> Matching:
    known = sorted({column for columns in registers.values() for column in columns})
    _check_names("deduplicate", linkage.deduplicate, list(registers), "a register")
    _check_names("compare", list(linkage.compare), known, "a column of a register")
    if len(registers) == 1 and not linkage.deduplicate:
        raise ConfigError(
            "popest.toml, linkage: one register has no other to link to. To find its duplicates, "
            f'set deduplicate = ["{next(iter(registers))}"].'
        )
    first_key = linkage.keys[0]
    identifier = next(
        (c for c in ("national_id", *first_key * (len(first_key) == 1)) if c in known), None
    )
    splits_names = (
        "full_name" in known
        and linkage.compare.get("full_name", "name") == "name"
        and "ignore" not in map(linkage.compare.get, _PARTS)
    )
    if splits_names:
        registers = {name: _with_parts(columns) for name, columns in registers.items()}
    kinds = _kinds(linkage, registers, identifier, splits_names)
    splits_names = splits_names and "given_name" in kinds and "family_name" in kinds
    shown = [*["full_name"] * splits_names, *(column for column in kinds if column in known)]
    comparisons = [Comparison(c, kinds[c], n) for n, c in enumerate(kinds, start=1)]
    for columns in linkage.blocking or []:
        _check_names("blocking", columns, [*kinds, *shown], "a compared column")

    def can_compare(one: str, other: str) -> bool:
        shared = [kinds[c] for c in kinds if c in registers[one] and c in registers[other]]
        is_wanted = one != other or one in linkage.deduplicate
        return is_wanted and len(shared) > 1 and set(shared) != {"category"}

    comparable = {one for one in registers for other in registers if can_compare(one, other)}
    not_comparable = [name for name in linkage.deduplicate if not can_compare(name, name)]
    if not_comparable or not comparable:
        whose = f"[sources.{not_comparable[0]}] has" if not_comparable else "The registers share"
        raise DataError(
            f"{whose} too few columns for probabilistic linkage, which needs two, one of them a "
            "name, a date or a code. Map given_name and family_name (or full_name) and birth_date "
            "in `columns`, or name others in linkage.compare."
        )
    return Matching(comparisons, identifier, comparable, splits_names, shown)


def _with_parts(columns: list[str]) -> list[str]:
    return [*columns, *_PARTS] if "full_name" in columns else columns


def _kinds(
    linkage: Linkage, registers: dict[str, list[str]], identifier: str | None, splits_names: bool
) -> dict[str, Kind]:
    """The standard columns, those of the keys and those named, where two records can have them."""
    kinds = dict(STANDARD_KINDS)
    for column in (column for key in linkage.keys for column in key):
        if column not in (*NEVER_COMPARED, identifier):
            kinds.setdefault(column, "code")
    usable: dict[str, Kind] = {}
    for column, kind in (kinds | linkage.compare).items():
        holders = [name for name, columns in registers.items() if column in columns]
        if kind == "ignore" or (column == "full_name" and splits_names):
            continue
        if len(holders) > 1 or set(holders) & set(linkage.deduplicate):
            usable[column] = kind
        elif column in linkage.compare:
            raise DataError(
                f'Only [sources.{holders[0]}] has the column "{column}", which is in '
                "linkage.compare. Map it in another register's `columns`, or remove it."
            )
    if "birth_date" in usable:  # It is made of these, which would then count twice
        usable = {column: kind for column, kind in usable.items() if column not in BIRTH_PARTS}
    return usable


def _check_names(key: str, names: list[str], known: list[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise ConfigError(
                f'popest.toml, linkage.{key}: "{name}" is not {what}. {suggest(name, known)}'
            )
