"""The rows that every estimator returns. Their fields, in order, are the macros' columns."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import erfc, sqrt
from statistics import NormalDist

from popest.core.warnings import CodedWarning

# A macro shows a field of this type as two columns, `warnings` and `warning_codes`.
Warnings = tuple[CodedWarning, ...]


@dataclass(frozen=True, kw_only=True)
class Estimate:
    year: int | None
    dimension: str
    level: str
    observed: float
    estimate: float | None = None
    std_error: float | None = None
    relative_error: float | None = None
    ci_lower: float | None = None
    ci_upper: float | None = None
    model: str
    warnings: Warnings = ()
    robust_lower: float | None = None
    robust_upper: float | None = None


@dataclass(frozen=True, kw_only=True)
class ModelFit:
    year: int | None
    model: str
    is_chosen: bool
    parameters: int
    rows_fitted: int | None = None
    fitted_to: str | None = None
    log_likelihood: float | None = None
    deviance: float | None = None
    df: int | None = None
    null_deviance: float | None = None
    null_df: int | None = None
    aic: float | None = None
    bic: float | None = None
    bic_cells: float | None = None
    chi_square: float | None = None
    chi_square_df: int | None = None
    p_value: float | None = None
    estimate: float | None = None
    warnings: Warnings = ()


@dataclass(frozen=True)
class Parameter:
    year: int | None
    parameter: str
    estimate: float | None = None
    std_error: float | None = None
    z: float | None = None
    p_value: float | None = None

    @classmethod
    def with_wald_test(
        cls, year: int | None, name: str, estimate: float, std_error: float
    ) -> "Parameter":
        z = estimate / std_error
        return cls(year, name, estimate, std_error, z, erfc(abs(z) / sqrt(2)))


@dataclass(frozen=True)
class Bootstrap:
    """A year's total in each replicate, or None where the replicate has no estimate."""

    year: int | None
    sizes: list[float | None]


@dataclass(frozen=True)
class Analysis:
    estimates: list[Estimate] = field(default_factory=list)
    models: list[ModelFit] = field(default_factory=list)
    parameters: list[Parameter] = field(default_factory=list)
    bootstraps: list[Bootstrap] = field(default_factory=list)


def normal_quantile(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2)


class Names(list[object]):
    """Distinct names, of which a message shows the first few. The format is their separator."""

    def __init__(self, names: Iterable[object], most: int = 4) -> None:
        super().__init__(dict.fromkeys(names))
        self._most = most

    def __format__(self, separator: str) -> str:
        rest = f" and {len(self) - self._most} more" if len(self) > self._most else ""
        return (separator or ", ").join(map(str, self[: self._most])) + rest


def numbered_apart(names: Iterable[str]) -> list[str]:
    """Parameters' names, made distinct: a list may itself be called `intercept`."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct
