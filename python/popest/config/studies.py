"""What every estimator's options, and every study, have in common.

A macro's arguments and a study's keys are the same ones: a study is its method's options, and
where its input comes from.
"""

from typing import ClassVar

from pydantic import Field

from popest.config.base import OneOrMore, Section, Year


class Options(Section):
    confidence: float = Field(default=0.95, gt=0, lt=1)


class Study(Section):
    method: ClassVar[str]

    source: str | None = None
    years: OneOrMore[Year] | None = None

    @property
    def reads(self) -> dict[str, str]:
        """The kind that each source which the study names must be."""
        return {self.source: "counts"} if self.source else {}

    @property
    def needed_columns(self) -> list[str]:
        """The columns that `source` must have."""
        return ["year"] if self.years else []
