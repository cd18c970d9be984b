"""Loading an aggregated source: every figure that counts, once, and only those."""

from collections.abc import Callable
from itertools import accumulate, pairwise

import duckdb

from popest.errors import DataError
from popest.ingest.advice import meaning, settle
from popest.ingest.aggregates.cells import drop_totals, excuse_missing
from popest.ingest.aggregates.dimensions import find_dimensions, other_columns
from popest.ingest.aggregates.last_ages import widen_ages
from popest.ingest.aggregates.periods import choose_base, years_in_use
from popest.ingest.aggregates.questions import ask_what_is_in_doubt
from popest.ingest.aggregates.summary import report_dropped
from popest.ingest.aggregates.table import Table
from popest.ingest.aggregates.totals import mark_by_label, mark_by_sums
from popest.ingest.convert import Converted
from popest.ingest.kinds import ALL_YEARS, SQL_TYPES, UNREAD_LEVEL
from popest.ingest.ledger import faults_of_where
from popest.ingest.rejections import handle_rejections
from popest.ingest.sources import OpenSource
from popest.ingest.values.ages import bounds
from popest.quoting import Sql, literal, table_name


def load_aggregates(
    connection: duckdb.DuckDBPyConnection, source: OpenSource, files: list[Converted]
) -> tuple[int, int, list[str]]:
    """Create the source's view. Count the rows that `where` drops and those kept, and warn.

    The view `_published.NAME` has the same figures, for every year and with their faults.
    """
    request, kind = source.request, source.request.kind
    measures = [name for name in kind.measures if name in source.columns]
    _refuse_faults(
        source,
        files,
        lambda _: (
            f"NOT list_contains({literal(measures)}::VARCHAR[], coalesce(_fault.column_name, ''))"
        ),
    )
    table = Table(connection, request, files, Sql(), measures)
    # An estimator must see which columns its counts lack; the models expect all of theirs.
    columns = list(dict.fromkeys([*(kind.columns if kind.is_demographic else ()), *source.columns]))
    others = _create_rows(table, source, columns)
    is_base = request.config.kind == "base_population"
    is_used, as_of = choose_base(table) if is_base else (years_in_use(table), None)
    table.rows = Sql(f"(SELECT *, coalesce({is_used}, false) AS _is_used FROM {table.rows})")
    [(filtered, kept)] = table.fetch(
        f"SELECT count(*) - count(*) FILTER (is_kept), count(*) FILTER (is_kept) FROM (SELECT "
        f"_is_kept AND (_is_used OR NOT {is_base}) AS is_kept FROM {table.rows})"
    )
    if not kept:
        return filtered, kept, []

    settings: dict[str, object] = {"as_of": Sql(f"{literal(as_of)}::DATE")} if is_base else {}
    if request.config.kind == "components":
        _settle_components(table)
        settings["age_at"] = Sql(f"{literal(request.config.age_at)}::VARCHAR")
    has_cells = _resolve(table, others)
    finest = table.render(
        "finest.sql",
        has_cells=has_cells,
        columns=columns,
        settings=settings,
        keeps_totals=request.config.kind in ("internal_migration", "fertility_rates"),
        all_years=ALL_YEARS,
    )
    published = table_name(f"_published.{source.name}")
    connection.execute(f"CREATE {'TABLE' if has_cells else 'VIEW'} {published} AS {finest}")
    if has_cells:
        _judge_gaps(table, source, published)
        connection.execute("DROP TABLE files.cells")
    connection.execute(
        f"CREATE VIEW {table_name(f'sources.{source.name}')} AS "
        "SELECT * EXCLUDE (_is_read, _file, _is_used, _is_faulty, _day, _year) "
        f"FROM {published} WHERE _is_read AND (_is_used OR NOT {is_base})"
    )
    return filtered, kept, table.warnings


def _create_rows(table: Table, source: OpenSource, columns: list[str]) -> list[str]:
    """Set the table's rows, and return the headers of its columns that are not ours."""
    kind, files = table.request.kind, table.files
    types = {"year": "INTEGER", "_day": "DATE"}
    types |= {name: SQL_TYPES[kind.column(name).type] for name in columns}
    types |= {f"_label_{name}": "VARCHAR" for name in columns if kind.column(name).is_dimension}
    headers, others = other_columns(files)
    starts = accumulate((file.rows for file in files), initial=0)
    rows = table.render("rows.sql", columns=types, files=zip(files, starts, others, strict=False))
    table.rows = Sql(f"(SELECT *, true AS _is_kept FROM ({rows}))")
    if where := table.request.config.where:
        # It sees an age or a year of birth as a number: the first, in a group.
        numbers = [name for name in ("age", "birth_year") if kind.column(name).is_dimension]
        seen = "".join(
            f"try_cast(regexp_extract({n}, '^\\d+') AS INTEGER) AS {n}, " for n in numbers
        )
        with faults_of_where(source.name, source.columns):
            passing = (
                f"SELECT _row FROM (SELECT * REPLACE ({seen}_row AS _row) FROM ({rows})) "
                f"WHERE {duckdb.SQLExpression(where)}"
            )
            kept = table_name(f"files.{source.name} kept")
            table.connection.execute(f"CREATE TABLE {kept} AS {passing}")
        table.rows = Sql(f"(SELECT *, _row IN (FROM {kept}) AS _is_kept FROM ({rows}))")
    return headers


def _resolve(table: Table, others: list[str]) -> bool:
    """Find the totals. Return whether files.cells was needed, which a plain table does not."""
    find_dimensions(table, others)
    for dimension in table.dimensions:
        mark_by_label(table, dimension)
        if dimension.is_age:
            widen_ages(table, dimension)
    for dimension in table.dimensions:
        if dimension.type != "age":
            mark_by_sums(table, dimension)
    if _is_plain(table):
        return False
    drop_totals(table)
    ask_what_is_in_doubt(table)
    report_dropped(table)
    return True


def _is_plain(table: Table) -> bool:
    """Whether every row counts as it stands."""
    for dimension in table.dimensions:
        levels = dimension.levels
        spans = sorted(
            (a, 999 if b is None else b)
            for a, b in filter(None, (bounds(lv.value) for lv in levels))
        )
        overlaps = dimension.type == "age" and any(a[1] >= b[0] for a, b in pairwise(spans))
        has_totals = dimension.having("total", "subtotal") and (
            levels[1:] or levels[0].value not in ("all", "total")
        )
        is_unread = any(level.value == UNREAD_LEVEL for level in levels)
        if overlaps or has_totals or is_unread or dimension.type in ("other", "birth_year"):
            return False
    has_gaps = any(
        file.rejected or any(r.missing_marks for r in file.readings.values())
        for file in table.files
    )
    ages = (
        "count(DISTINCT _label_age) > count(DISTINCT age)"
        if table.request.kind.column("age").is_dimension
        else "false"
    )
    return (
        not has_gaps
        and not table.fetch(f"SELECT {ages} OR bool_or(year = {ALL_YEARS}) FROM {table.rows}")[0][0]
    )


def _settle_components(table: Table) -> None:
    request = table.request
    aged = f"SELECT min(_row) FROM {table.rows} WHERE births > 0 AND _is_kept AND age ~ '[1-9].*'"
    if row := table.fetch(aged)[0][0]:
        file, number = table.locate(row)
        raise DataError(
            f"{file.survey.where(number)}: there are births at an age above 0, but `age` is the "
            "child's (check births_are_aged_zero)."
            + settle(
                request,
                (
                    {
                        "columns": {
                            "mother_age": file.fields["age"].header
                            or file.fields["age"].position + 1
                        }
                    },
                    "If it is the mother's",
                ),
            )
        )
    if "deaths" in table.measures and not request.config.age_at:
        unsettled = "age IS NOT NULL AND triangle IS NULL AND birth_year IS NULL"
        if table.fetch(f"SELECT 1 FROM {table.rows} WHERE deaths > 0 AND {unsettled} LIMIT 1"):
            table.warnings.append(
                f"{table.label}: the ages of its deaths are taken as those reached by 31 December, "
                "but offices mostly give the age at death."
                + settle(
                    request,
                    ({"age_at": "event"}, "If they are ages at the event"),
                    ({"age_at": "year_end"}, "If they are the year less the year of birth"),
                )
            )
    if "net_migration" in table.measures and "net_migration" not in request.config.columns:
        abroad, within = (
            f"coalesce({gain}, 0) - coalesce({loss}, 0)"
            for gain, loss in (("immigrants", "emigrants"), ("arrivals", "departures"))
        )
        balances = (abroad, within, f"{abroad} + {within}")
        repeats = " OR ".join(f"abs(net_migration - ({own})) < 1e-6" for own in balances)
        [(share,)] = table.fetch(
            f"SELECT avg(({repeats})::INTEGER) FROM {table.rows} WHERE net_migration <> 0"
        )
        if share and share > 0.5:
            header = next(
                f.fields["net_migration"].header for f in table.files if "net_migration" in f.fields
            )
            table.warnings.append(
                f'{table.label}: "{header}" is the difference of its other columns, and is not '
                f"added to them.{settle(request, ({'ignore': [header]}, 'To confirm it'))}"
            )
            table.measures.remove("net_migration")
            table.rows = Sql(
                f"(SELECT * REPLACE (NULL::DOUBLE AS net_migration) FROM {table.rows})"
            )


def _judge_gaps(table: Table, source: OpenSource, published: Sql) -> None:
    """Refuse the figures that cannot be read and are needed, and warn of those that count as 0."""
    marked = [(f, name) for f in table.files for name, r in f.readings.items() if r.missing_marks]
    if not marked and not any(file.rejected for file in table.files):
        return
    excuse_missing(table)
    gaps = "SELECT _row FROM files.cells WHERE amount IS NULL AND dropped IS NULL"
    table.connection.execute(f"DELETE FROM {published} WHERE _is_faulty AND _row NOT IN ({gaps})")
    starts = dict(
        zip(
            map(id, table.files), accumulate((f.rows for f in table.files), initial=1), strict=False
        )
    )
    # Only a total or a group may hold what is neither a figure nor a mark for a missing one.
    finest = "".join(
        f" AND level_{n} <> 'total'" + f" AND first_{n} = last_{n}" * (dimension.type == "age")
        for n, dimension in enumerate(table.dimensions)
    )
    parts = f"SELECT _row FROM files.cells WHERE dropped = 'missing' AND is_used{finest}"

    def matters(file: Converted) -> str:
        row = f"_n + {starts[id(file)]}"
        return (
            f"({row} IN ({gaps} AND is_used) OR (_fault.fault <> 'EMPTY' AND {row} IN ({parts})))"
        )

    _refuse_faults(source, table.files, matters)
    for file, name in marked:
        field, marks = file.fields[name], file.readings[name].missing_marks
        found = table.fetch(
            f"SELECT _n, {field.text} FROM {file.survey.staged.relation} "
            f"WHERE list_contains({literal(marks)}, {field.text}) AND _n + {starts[id(file)]} IN "
            f"({gaps} AND is_used AND measure = {literal(name)}) ORDER BY _n LIMIT 1"
        )
        for row, mark in found:
            table.warnings.append(
                f'{file.survey.where(row)}, column "{field.header}": {file.survey.show(mark)} '
                "stands for a missing value, and counts as 0."
                + settle(table.request, (meaning(name, "0", *marks), "If that is right"))
            )


def _refuse_faults(
    source: OpenSource, files: list[Converted], matters: Callable[[Converted], str]
) -> None:
    faulty = [
        file.where(f"_fault IS NOT NULL AND {matters(file)}") if file.rejected else file
        for file in files
    ]
    handle_rejections(source.name, source.request, faulty)
