"""The options of the `loglinear` macros, and [loglinear.NAME]."""

from typing import Literal, Self

from pydantic import Field, NonNegativeInt, field_validator, model_validator

from popest.config.base import ColumnName, Distinct, OneOrMore
from popest.config.studies import Options, Study
from popest.errors import DataError
from popest.stats.loglinear.terms import check_model


class LoglinearOptions(Options):
    lists: OneOrMore[str] | None = None
    covariates: Distinct[str] = Field(default_factory=list)
    model: str = "stepwise"
    criterion: Literal["aic", "bic", "bic_cells"] = "bic"
    empty_cells: Literal["keep", "drop"] = "keep"
    bootstrap: int = Field(default=500, ge=0, le=100_000)
    seed: NonNegativeInt = 1

    @field_validator("bootstrap")
    @classmethod
    def _has_a_spread(cls, replicates: int) -> int:
        if replicates == 1:
            raise ValueError("one replicate has no spread. Give more, or 0 for the delta method.")
        return replicates


class LoglinearStudy(Study, LoglinearOptions):
    method = "loglinear"

    registers: OneOrMore[str] | None = None
    min_age: NonNegativeInt | None = None
    covariates: Distinct[ColumnName] = Field(default_factory=list)

    @property
    def list_names(self) -> list[str]:
        return self.registers or self.lists or []

    @property
    def reads(self) -> dict[str, str]:
        return dict.fromkeys(self.registers or [], "register") | super().reads

    @property
    def needed_columns(self) -> list[str]:
        return [*self.list_names, *self.covariates, "count", *super().needed_columns]

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if bool(self.registers) == bool(self.source) or bool(self.source) != bool(self.lists):
            raise ValueError("give either `registers`, or `source` and `lists`.")
        if self.min_age is not None and not (self.registers and self.years):
            raise ValueError("min_age needs `registers`, and `years` to reckon ages in.")
        try:
            check_model(self.model, self.list_names, self.covariates)
        except DataError as error:
            raise ValueError(str(error)) from None
        return self
