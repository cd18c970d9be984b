"""[linkage]: how the records of registers are joined into persons."""

from typing import Any, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, field_validator, model_validator

from popest.core.sections import ColumnName, Distinct, OneOrMore, Section

Kind = Literal["name", "date", "id", "code", "text", "category", "ignore"]

STANDARD_KINDS: dict[str, Kind] = {
    "given_name": "name",
    "family_name": "name",
    "birth_date": "date",
    "sex": "category",
    "citizenship": "category",
    "region": "category",
}
NEVER_COMPARED = ("register", "record_id", "person_id", "national_id", "valid_from", "valid_to")
_NOT_ONLY_PROBABILISTIC = {"keys", "probabilistic", "placeholders", "max_holders"}


class Linkage(Section):
    keys: OneOrMore[OneOrMore[ColumnName]] = Field(default_factory=lambda: [["national_id"]])
    placeholders: Distinct[str] = Field(default_factory=list)
    max_holders: PositiveInt = 4
    probabilistic: bool = False
    deduplicate: Distinct[str] = Field(default_factory=list)
    compare: dict[ColumnName, Kind] = Field(default_factory=dict)
    blocking: OneOrMore[OneOrMore[ColumnName]] | None = None
    max_block: int = Field(default=500, ge=2)
    max_pairs: PositiveInt = 2_000_000_000
    prior: float | None = Field(default=None, gt=0, lt=1)
    threshold: float = Field(default=0.5, ge=0.01, le=1)
    strict_threshold: float | None = Field(default=None, ge=0.01, le=1)
    loose_threshold: float | None = Field(default=None, ge=0.01, le=1)
    draws: int = Field(default=20, ge=2, le=1000)
    seed: NonNegativeInt = 1

    @property
    def thresholds(self) -> dict[str, float]:
        """Unless they are set, the odds at strict are 19 times those chosen; at loose, 1/19."""
        chosen = self.threshold
        strict, loose = (round(k * chosen / (k * chosen + 1 - chosen), 6) for k in (19, 1 / 19))
        return {
            "strict": self.strict_threshold or strict,
            "chosen": chosen,
            "loose": self.loose_threshold or max(min(loose, 0.5, chosen), 0.01),
        }

    @field_validator("compare", mode="before")
    @classmethod
    def _a_list_is_of_text(cls, columns: Any) -> Any:
        names = [columns] if isinstance(columns, str) else columns
        return dict.fromkeys(map(str, names), "text") if isinstance(names, list) else columns

    @field_validator("compare")
    @classmethod
    def _can_be_compared(cls, kinds: dict[str, Kind]) -> dict[str, Kind]:
        for column, kind in kinds.items():
            if column in NEVER_COMPARED:
                raise ValueError(
                    f'"{column}" has a meaning of its own, and is not compared. To compare its '
                    "values, give the column another name in the source's `columns`."
                )
            if kind != "ignore" and kind != STANDARD_KINDS.get(column, kind) and column != "region":
                raise ValueError(f'{column} can only be "{STANDARD_KINDS[column]}" or "ignore".')
        return kinds

    @model_validator(mode="after")
    def _is_coherent(self) -> Self:
        if "probabilistic" not in self.model_fields_set:
            for key in sorted(self.model_fields_set - _NOT_ONLY_PROBABILISTIC):
                raise ValueError(f"`{key}` applies only with probabilistic = true. Add that.")
        if not self.thresholds["loose"] <= self.threshold <= self.thresholds["strict"]:
            raise ValueError("threshold must lie between loose_threshold and strict_threshold.")
        return self
