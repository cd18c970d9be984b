"""Running an audit, and wording what it found."""

from dataclasses import dataclass

import duckdb

from popest.runner.models import Model

_ROWS_SHOWN = 5


@dataclass(frozen=True)
class AuditResult:
    offending_rows: int
    message: str | None


def run_audit(connection: duckdb.DuckDBPyConnection, audit: Model) -> AuditResult:
    """The first rows go into the message, unless they could be persons."""
    create = f"CREATE OR REPLACE TEMPORARY TABLE _offending AS\n{audit.sql}"
    [(count,)] = connection.execute(create).fetchall()
    if not count:
        return AuditResult(0, None)
    lines = [f"{audit.file.description} (audit {audit.name.removeprefix('audits.')})".lstrip()]
    if audit.may_hold_persons:
        lines.append(f"  Offending rows: {count:,}. They are not shown, as they could be persons.")
        return AuditResult(count, "\n".join(lines))
    found = connection.sql(f"FROM _offending ORDER BY ALL LIMIT {_ROWS_SHOWN}")
    for row in found.fetchall():
        cells = zip(found.columns, row, strict=True)
        lines.append("  " + ", ".join(f"{c} = {_show(v)}" for c, v in cells if v is not None))
    if count > _ROWS_SHOWN:
        lines.append(f"  and {count - _ROWS_SHOWN:,} more")
    return AuditResult(count, "\n".join(lines))


def _show(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
