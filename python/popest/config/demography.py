"""[migration] and [accounts]."""

from datetime import date
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, model_validator

from popest.core.sections import Distinct, OneOrMore, Section, Year
from popest.estimators.results import normal_quantile

# Each rule's window and threshold, in days.
_RULES = {"9/12": (365, 275), "12/16": (487, 365)}
_SENSITIVITY_STEPS = (-30, -15, 15, 30)


class Migration(Section):
    years: OneOrMore[Year]
    rule: Literal["9/12", "12/16"] = "9/12"
    data_from: date | None = None
    data_through: date | None = None
    window_days: PositiveInt | None = None
    threshold_days: PositiveInt | None = None
    max_imputed_days: NonNegativeInt = 91
    count_once: bool = False
    sensitivity_days: Distinct[PositiveInt] | None = None
    confidence: float = Field(default=0.95, gt=0, lt=1)
    backtest_months: Distinct[Annotated[int, Field(ge=0, le=120)]] = Field(default_factory=list)
    max_yearly_crossings: PositiveInt = 1500
    explain: Literal["migrants", "everyone", "nobody"] = "migrants"
    correct_unrecorded: bool = False
    join_documents: bool = False

    most_replicates: ClassVar[int] = 25  # Of each thinning

    @property
    def looks_back(self) -> bool:
        """Whether the days before a crossing count. The 12/16 rule asks for a status instead."""
        return self.rule == "9/12"

    @property
    def rule_model(self) -> str:
        return f"migration.rule_{self.rule.replace('/', '_')}"

    @property
    def window(self) -> int:
        return self.window_days or _RULES[self.rule][0]

    @property
    def threshold(self) -> int:
        return self.threshold_days or _RULES[self.rule][1]

    @property
    def other_thresholds(self) -> list[int]:
        """Those that marts.migration_sensitivity compares with the main one."""
        nearby = filter(self._fits, (self.threshold + step for step in _SENSITIVITY_STEPS))
        others = nearby if self.sensitivity_days is None else self.sensitivity_days
        return sorted({*others} - {self.threshold})

    @property
    def thresholds(self) -> list[int]:
        return sorted([self.threshold, *self.other_thresholds])

    @property
    def z(self) -> float:
        """The standard errors between a provisional figure and each of its limits."""
        return normal_quantile(self.confidence)

    def _fits(self, threshold: int) -> bool:
        return (0 if self.looks_back else self.window / 2) < threshold <= self.window

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.looks_back and self.window > 365:
            raise ValueError("window_days is over 365, and the 9/12 rule sees one year each way.")
        for threshold in self.thresholds:
            if threshold > self.window:
                raise ValueError(f"a threshold of {threshold} is over window_days. Lower it.")
            if not self._fits(threshold):
                raise ValueError(
                    f"a threshold of {threshold} is not over half of window_days, so someone "
                    "could be a resident of both sides. Raise it."
                )
        if self.data_from and self.data_through and self.data_from > self.data_through:
            raise ValueError("data_from is after data_through. Swap them.")
        return self


class Accounts(Section):
    base_year: Year
    through_year: Year | None = None
    balance_internal: bool = False
    open_age: Annotated[int, Field(ge=1, le=100)] | None = None
    infant_deaths_in_birth_year: float = Field(default=0.87, ge=0, le=1)

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.through_year is not None and self.through_year < self.base_year:
            raise ValueError("through_year is before base_year, and accounts only roll forward.")
        return self
