"""The options of the `single_list` macros, and [single_list.NAME]."""

from typing import Literal, Self

from pydantic import Field, model_validator

from popest.core.sections import ColumnName, Distinct
from popest.estimators.studies import Options, PersonStudy, check_names


class SingleListOptions(Options):
    family: Literal[
        "poisson",
        "geometric",
        "negative_binomial",
        "one_inflated_poisson",
        "chao",
        "zelterman",
        "bias_corrected_chao",
        "one_inflated_chao",
        "one_inflated_geometric",
        "truncated_one_inflated_poisson",
        "truncated_one_inflated_geometric",
    ] = "poisson"
    covariates: Distinct[str] = Field(default_factory=list)
    continuous: Distinct[str] = Field(default_factory=list)

    @property
    def categories(self) -> list[str]:
        """A numeric covariate may be named among the covariates too."""
        numeric = [name.lower() for name in self.continuous]
        return [name for name in self.covariates if name.lower() not in numeric]

    @model_validator(mode="after")
    def _names_are_usable(self) -> Self:
        check_names([*self.categories, *self.continuous], reserved=("captures",))
        if self.continuous and self.family == "bias_corrected_chao":
            raise ValueError("bias_corrected_chao takes only categories. Group them, or use chao.")
        return self


class SingleListStudy(PersonStudy, SingleListOptions):
    options = SingleListOptions

    register_name: str | None = Field(default=None, alias="register")
    covariates: Distinct[ColumnName] = Field(default_factory=list)

    @property
    def register_names(self) -> list[str]:
        return [self.register_name] if self.register_name else []

    @property
    def person_columns(self) -> list[str]:
        return self.covariates

    @property
    def unknown_level(self) -> str:
        return "unknown"

    @property
    def needed_columns(self) -> list[str]:
        return ["captures", *self.categories, *self.continuous, "count", *super().needed_columns]

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        if bool(self.register_name) == bool(self.source):
            raise ValueError("give either `register` or `source`.")
        if self.register_name and self.continuous:
            raise ValueError(
                "`continuous` needs a `source` of counts. From a register, use a grouping instead."
            )
        return self
