"""What a log-linear analysis returns beyond the common rows."""

from dataclasses import dataclass, field

from popest.estimators.results import Analysis


@dataclass(frozen=True)
class Cell:
    year: int | None
    lists: list[str]
    levels: list[str]
    observed: float | None
    fitted: float | None


@dataclass(frozen=True)
class Replicates:
    year: int | None
    dimension: str
    level: str
    replicates: int
    failed: int
    mean: float | None
    std_error: float | None


@dataclass(frozen=True)
class RobustModel:
    """One of the models whose limits of the total make its robust limits."""

    year: int | None
    role: str
    model: str
    estimate: float | None
    lower: float | None
    upper: float | None


@dataclass(frozen=True)
class LoglinearAnalysis(Analysis):
    cells: list[Cell] = field(default_factory=list)
    replicates: list[Replicates] = field(default_factory=list)
    robust_models: list[RobustModel] = field(default_factory=list)
