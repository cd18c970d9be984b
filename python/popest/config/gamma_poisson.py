"""The options of the `gamma_poisson` macros, and [gamma_poisson.NAME]."""

from typing import Literal

from pydantic import Field

from popest.config.base import Distinct
from popest.config.studies import Options, Study


class GammaPoissonOptions(Options):
    likelihood: Literal["exact", "stirling", "poisson"] = "exact"
    pool: Literal["zeros", "strict", "none"] = "zeros"
    leave_out: Distinct[str] = Field(default_factory=list)


class GammaPoissonStudy(Study, GammaPoissonOptions):
    method = "gamma_poisson"

    source: str

    @property
    def needed_columns(self) -> list[str]:
        return ["country", "apprehended", "police", "registered", *super().needed_columns]
