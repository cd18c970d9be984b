"""What a Gamma-Poisson analysis returns beyond the common rows. Every query imports this."""

from dataclasses import dataclass, field

from popest.stats.results import Analysis


@dataclass(frozen=True)
class Residual:
    year: int | None
    country: str
    apprehended: float
    police: float
    registered: float
    fitted: float
    pearson: float
    anscombe: float


@dataclass(frozen=True)
class GammaPoissonAnalysis(Analysis):
    residuals: list[Residual] = field(default_factory=list)
