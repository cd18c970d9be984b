"""The options of `trimmed_dual_system`, and [trimmed_dual_system.NAME]."""

from typing import Self

from pydantic import field_validator, model_validator

from popest.core.sections import ColumnName, OneOrMore
from popest.estimators.studies import ListOptions, OverlapStudy, check_names

MAX_STEPS = 1_000


class TrimmedOptions(ListOptions):
    trim_by: ColumnName
    trim_levels: OneOrMore[str]

    @field_validator("trim_levels", mode="before")
    @classmethod
    def _has_few_steps(cls, levels: object) -> object:
        if isinstance(levels, list) and len(levels) > MAX_STEPS:
            raise ValueError(
                f"there are {len(levels):,}, and the limit is {MAX_STEPS:,}. Group them."
            )
        return levels

    @model_validator(mode="after")
    def _has_two_lists(self) -> Self:
        if len(self.list_names) != 2:
            raise ValueError("give exactly two lists: first the one with erroneous records.")
        check_names([*self.list_names, self.trim_by])
        return self


class TrimmedStudy(TrimmedOptions, OverlapStudy):
    options = TrimmedOptions

    @property
    def person_columns(self) -> list[str]:
        return [self.trim_by]
