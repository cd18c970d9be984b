"""[migration] and [accounts]."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from popest.config.base import OneOrMore, Section, Year


class Migration(Section):
    years: OneOrMore[Year]
    rule: Literal["9/12"] = "9/12"
    data_from: date | None = None
    data_through: date | None = None
    # A longer window would reach past the year before and the year after.
    window_days: int = Field(default=365, ge=1, le=365)
    threshold_days: int = Field(default=275, ge=1)
    max_imputed_days: int = Field(default=91, ge=0)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.threshold_days > self.window_days:
            raise ValueError("threshold_days is over window_days, so no one could migrate.")
        if self.data_from and self.data_through and self.data_from > self.data_through:
            raise ValueError("data_from is after data_through. Swap them.")
        return self


class Accounts(Section):
    base_year: Year
    through_year: Year | None = None
    balance_internal: bool = False

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.through_year is not None and self.through_year < self.base_year:
            raise ValueError("through_year is before base_year, and accounts only roll forward.")
        return self
