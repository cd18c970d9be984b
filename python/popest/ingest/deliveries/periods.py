"""When a file's rows are. A day is counted from 1970, and an aggregated table has years for days."""

from datetime import date, timedelta

from popest.ingest.convert import Converted
from popest.quoting import Sql, identifier, literal

_EPOCH = date(1970, 1, 1)


def day_of(file: Converted) -> Sql:
    """A row's day, which is 0 where its file has none."""
    kind = file.survey.request.kind
    if kind.period not in file.fields:
        return Sql("0")
    period = identifier(kind.period or "")
    return Sql(f"({period}::DATE - {literal(_EPOCH)})") if kind.holds_persons else period


def as_date(day: int) -> date:
    return _EPOCH + timedelta(day)


def good_rows(file: Converted) -> Sql:
    return Sql(f"(FROM {file.relation} WHERE _fault IS NULL)") if file.rejected else file.relation
