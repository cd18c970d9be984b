"""[sources.NAME]: where a table is, and how its columns and values map to ours."""

from typing import Literal, Self

from pydantic import Field, model_validator

from popest.config.base import ColumnName, OneOrMore, Section
from popest.errors import suggest
from popest.ingest.kinds import KINDS


class Source(Section):
    kind: str
    path: OneOrMore[str]
    columns: dict[ColumnName, str] = Field(default_factory=dict)
    values: dict[ColumnName, dict[str, OneOrMore[str]]] = Field(default_factory=dict)
    where: str | None = None
    max_rejected: float = Field(default=0.01, ge=0, le=1)
    membership: Literal["overlap", "year_end", "issued"] = "overlap"
    prefer: OneOrMore[str] | None = None

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.kind not in KINDS:
            raise ValueError(
                f'"{self.kind}" is not a kind of source, so set `kind`. {suggest(self.kind, KINDS)}'
            )
        kind = KINDS[self.kind]
        for key in ("membership", "prefer"):
            if key in self.model_fields_set and self.kind != "register":
                raise ValueError(f"`{key}` applies only to a register. Remove it.")
        if "max_rejected" in self.model_fields_set and not kind.holds_persons:
            raise ValueError("an aggregated source may lose no row. Remove `max_rejected`.")
        for name in (*self.columns, *self.values):
            if name not in kind.columns and not kind.takes_other_columns:
                raise ValueError(
                    f'{self.kind} has no column "{name}"; popest\'s name goes on the left. '
                    + suggest(name, kind.columns)
                )
        return self

    @model_validator(mode="after")
    def _values_are_unambiguous(self) -> Self:
        for name, mapping in self.values.items():
            choices = KINDS[self.kind].column(name).choices
            meanings: dict[str, str] = {}
            for ours, spellings in mapping.items():
                if choices and ours.lower() not in map(str.lower, choices):
                    raise ValueError(f'values.{name} has "{ours}". {suggest(ours, choices)}')
                for spelling in spellings:
                    if meanings.setdefault(spelling.strip().lower(), ours) != ours:
                        raise ValueError(f'values.{name} gives "{spelling}" two meanings.')
        return self
