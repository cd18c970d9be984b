"""Running an audit, and wording what it found."""

from dataclasses import dataclass

import duckdb

from popest.runner.models import Model

_ROWS_SHOWN = 5


@dataclass(frozen=True)
class AuditResult:
    name: str
    severity: str
    offending_rows: int
    message: str | None


def run_audit(connection: duckdb.DuckDBPyConnection, audit: Model) -> AuditResult:
    """An audit returns counts and cells, never persons: its first rows go into the message."""
    name = audit.name.removeprefix("audits.")
    severity = audit.file.directives["Severity"]
    found = connection.sql(audit.sql).order("ALL")
    rows = found.fetchall()
    if not rows:
        return AuditResult(name, severity, 0, None)
    lines = [f"{audit.file.description} (audit {name})"]
    for row in rows[:_ROWS_SHOWN]:
        cells = zip(found.columns, row, strict=True)
        lines.append("  " + ", ".join(f"{c} = {_show(v)}" for c, v in cells if v is not None))
    if len(rows) > _ROWS_SHOWN:
        lines.append(f"  and {len(rows) - _ROWS_SHOWN:,} more")
    return AuditResult(name, severity, len(rows), "\n".join(lines))


def _show(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else str(value)
