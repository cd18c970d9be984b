"""From the rows and options of the `gamma_poisson` macros to the estimator's rows."""

from popest.config.gamma_poisson import GammaPoissonOptions
from popest.errors import DataError, suggest
from popest.stats.gamma_poisson.analysis import Settings, analyse
from popest.stats.gamma_poisson.pooling import POOLED, Row
from popest.stats.gamma_poisson.results import GammaPoissonAnalysis
from popest.udfs.rows import Rows, code_key


def run(rows: Rows, arguments: object) -> GammaPoissonAnalysis:
    options = GammaPoissonOptions.model_validate(arguments)
    countries = rows.codes("country")
    counts = [_whole(rows, name) for name in ("apprehended", "police", "registered")]
    distinct = map(Row, rows.years(), countries, *counts)
    observations = [
        row for row, times in zip(distinct, rows.times, strict=True) for _ in range(times)
    ]
    leave_out = {_country(name, countries) for name in options.leave_out}
    analysis = analyse(
        observations, Settings(options.likelihood, options.pool, leave_out, options.confidence)
    )
    if POOLED in leave_out and all(row.level != POOLED for row in analysis.estimates):
        raise DataError(f'leave_out names "{POOLED}", but no row is pooled. Remove it.')
    return analysis


def _whole(rows: Rows, name: str) -> list[float]:
    counts = rows.counts(name)
    if fractional := [count for count in counts if count % 1]:
        raise DataError(f'a count in "{name}" is fractional: {fractional[0]}. Give whole persons.')
    return counts


def _country(name: str, countries: list[str]) -> str:
    known = {code_key(country): country for country in [POOLED, *countries]}
    if code_key(name) not in known:
        raise DataError(
            f'leave_out names "{name}", which is not a country in the input. '
            + suggest(name, sorted(set(countries)))
        )
    return known[code_key(name)]
