"""Trimmed dual-system estimation (Zhang and Dunne 2018).

Erroneous records on one list inflate the Lincoln-Petersen estimate. Dropping that list's likeliest
errors step by step makes it fall, and it levels off once only sound records are being dropped.
"""

from dataclasses import replace
from math import fsum

from popest.core.errors import DataError, suggest
from popest.core.warnings import warning
from popest.estimators.numerics.uncertainty import (
    Uncertainty,
    lognormal_uncertainty,
    with_robust_limits,
)
from popest.estimators.progress import progress
from popest.estimators.results import Analysis, Estimate
from popest.estimators.rows import Rows, code_key
from popest.estimators.trimmed_dual_system.options import TrimmedOptions

_Counts = dict[tuple[tuple[int, ...], str | None], float]


def run(rows: Rows, arguments: object) -> Analysis:
    options = TrimmedOptions.model_validate(arguments)
    patterns, levels = rows.patterns(options.list_names), rows.optional_codes(options.trim_by)
    on_first = {
        code_key(v): v for (first, _), v in zip(patterns, levels, strict=True) if first and v
    }
    for level in options.trim_levels:
        if code_key(level) not in on_first:
            raise DataError(
                f'trim_levels names "{level}", which no one on "{options.list_names[0]}" has '
                f"as their {options.trim_by}. {suggest(level, sorted(on_first.values()))}"
            )
    order = [on_first[code_key(level)] for level in options.trim_levels]
    analysis = Analysis()
    for year, counts in rows.persons_by_year(list(zip(patterns, levels, strict=True))).items():
        steps = [_estimate(year, counts, order[:step], options) for step in range(len(order) + 1)]
        steps = [_with_earlier_steps(row, steps[:step]) for step, row in enumerate(steps)]
        analysis.estimates.extend([replace(steps[-1], dimension="total", level="total"), *steps])
    return analysis


def _with_earlier_steps(row: Estimate, earlier: list[Estimate]) -> Estimate:
    """Trimming could as well have ended at any step whose estimate is in this one's interval."""
    lower, upper = row.ci_lower or 0, row.ci_upper or 0
    level = [step for step in earlier if step.ci_upper and lower <= (step.estimate or 0) <= upper]
    limits = (Uncertainty(lower=step.ci_lower or 0, upper=step.ci_upper or 0) for step in level)
    return with_robust_limits(row, limits)


def _estimate(
    year: int | None, counts: _Counts, dropped: list[str], options: TrimmedOptions
) -> Estimate:
    """Someone dropped from the first list stays on the second."""
    progress.report(f"step {len(dropped):,}")
    gone = set(dropped)
    kept = [(on[1], n) for (on, level), n in counts.items() if on[0] and level not in gone]
    first = fsum(count for _, count in kept)
    second = fsum(count for (on, _), count in counts.items() if on[1])
    both = fsum(count for on_second, count in kept if on_second)
    name = options.list_names[0]
    row = Estimate(
        year=year,
        dimension="trim_step",
        level=str(len(dropped)),
        observed=first + second - both,
        model=f"{name} less {options.trim_by} {', '.join(dropped)}" if dropped else "untrimmed",
    )
    if not both:
        return replace(row, warnings=(warning("lists_do_not_overlap"),))
    unseen = (first - both) * (second - both) / both
    if not unseen:
        row = replace(row, warnings=(warning("list_lies_within_other"),))
    size, variance = row.observed + unseen, first * second * unseen / both**2
    uncertainty = lognormal_uncertainty(row.observed, size, variance, options.confidence)
    return uncertainty.added_to(replace(row, estimate=size))
