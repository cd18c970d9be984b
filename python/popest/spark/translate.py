"""A model's SQL in Spark's dialect, by sqlglot and a few transforms."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

import sqlglot
from sqlglot import ErrorLevel, exp
from sqlglot.errors import SqlglotError
from sqlglot.optimizer.annotate_types import annotate_types
from sqlglot.optimizer.qualify import qualify
from sqlglot.optimizer.scope import Scope, traverse_scope
from sqlglot.schema import MappingSchema
from sqlglot.transforms import eliminate_window_clause

from popest.spark.constructs import Untranslatable, check_forms, check_types, digits_of_digest


@dataclass(frozen=True)
class Input:
    """A table that a model reads."""

    view: str  # Its name in Spark
    columns: dict[str, str]  # With their types in DuckDB
    is_small: bool


def parse(sql: str) -> exp.Expr:
    try:
        tree = sqlglot.parse_one(sql, dialect="duckdb")
    except SqlglotError:
        raise Untranslatable(None) from None
    # A comment after the closing semicolon parses as a second statement.
    tree = tree.expressions[0] if isinstance(tree, exp.Block) else tree
    check_forms(tree)
    return tree


def tables_in(tree: exp.Expr, known: Container[str]) -> list[str]:
    """The names, in lower case, of the tables that it reads. Each must name its schema."""
    ctes = {cte.alias.lower() for cte in tree.find_all(exp.CTE)}
    names = set()
    for table in tree.find_all(exp.Table):
        if (name := f"{table.db}.{table.name}".lower()) in known:
            names.add(name)
        elif name.removeprefix(".") not in ctes:
            raise Untranslatable(table)
    return sorted(names)


def translate(tree: exp.Expr, inputs: Mapping[str, Input]) -> str:
    """Raises Untranslatable. Stars, USING and aliases are spelt out by DuckDB's rules first."""
    schema = MappingSchema(dialect="duckdb", udf_mapping={"hash": "BIGINT", "epoch_us": "BIGINT"})
    for name, table in inputs.items():
        db, _, short_name = name.partition(".")
        schema.add_table(exp.table_(short_name, db), table.columns)
    try:
        typed = qualify(tree.copy(), schema=schema, dialect="duckdb")
        check_types(annotate_types(typed, schema=schema, dialect="duckdb"))
        _broadcast_small_inputs(typed, inputs)
        for node in reversed(list(typed.walk())):
            _rewrite(node, inputs)
        return typed.sql("spark", unsupported_level=ErrorLevel.RAISE, comments=False)
    except SqlglotError as error:
        raise Untranslatable(None) from error


def _rewrite(node: exp.Expr, inputs: Mapping[str, Input]) -> None:
    match node:
        case exp.Table() if node.db:
            node.set("this", exp.to_identifier(inputs[f"{node.db}.{node.name}"].view))
            node.set("db", None)
        case exp.Anonymous() if node.name.lower() == "hash":
            node.set("this", "xxhash64")  # Spark's own hash has only 32 bits
        case exp.Anonymous() if node.name.lower() == "epoch_us":
            # The session's zone is UTC, so the cast moves nothing
            node.set("this", "unix_micros")
            node.set("expressions", [exp.cast(node.expressions[0], "TIMESTAMPTZ")])
        case exp.Cast() if digits := digits_of_digest(node):  # Spark does not read 0x
            node.set(
                "this",
                exp.Anonymous(this="conv", expressions=[digits, *map(exp.convert, (16, 10))]),
            )
        case exp.UnixToTime():
            node.replace(exp.cast(node.copy(), "TIMESTAMPNTZ"))
        case exp.Select():
            eliminate_window_clause(node)  # Spark takes `OVER own - 1` for one name
            if node.args.get("qualify"):
                _filter_outside(node)
        case exp.Div() | exp.Avg():  # Spark would give decimals, with few places
            node.set("this", exp.cast(node.this, "DOUBLE"))


def _filter_outside(select: exp.Select) -> None:
    """Rewrite QUALIFY as an outer WHERE. sqlglot's rewrite confuses `b.x` with a selected `a.x`."""
    selected = {value.alias_or_name: value.unalias() for value in select.selects}
    for column in list(select.args["qualify"].find_all(exp.Column)):
        # sqlglot leaves a selected column without its table, and one from USING is in two.
        value = selected.get(column.name, column)
        sources = value.iter_expressions() if isinstance(value, exp.Coalesce) else [value]
        if not column.table and all(source.name == column.name for source in sources):
            column.replace(value.copy())
    condition = select.args["qualify"].pop().this
    inner = exp.Select()
    for clause in select.args.keys() - {"distinct", "with_"}:
        inner.set(clause, select.args[clause])
        select.set(clause, None)
    select.set("expressions", [exp.column(name, quoted=True) for name in inner.named_selects])
    inner.select(exp.alias_(condition, "_qualifies"), copy=False)
    select.from_(inner.subquery("_all", copy=False), copy=False).where("_qualifies", copy=False)


def _broadcast_small_inputs(tree: exp.Expr, inputs: Mapping[str, Input]) -> None:
    """Broadcast whatever is made from small tables alone, so that the crossings need not move."""

    def is_small(source: exp.Table | Scope) -> bool:
        if isinstance(source, exp.Table):
            return inputs[f"{source.db}.{source.name}"].is_small
        selected = [inner for _, inner in source.selected_sources.values()]
        return all(
            map(is_small, [*selected, *source.set_operation_scopes, *source.subquery_scopes])
        )

    for scope in traverse_scope(tree):
        names = [
            exp.column(name, quoted=True)
            for name, (node, source) in scope.selected_sources.items()
            if not isinstance(node, exp.Unnest) and is_small(source)
        ]
        is_joined = len(scope.selected_sources) > 1 or scope.is_subquery
        if names and is_joined and isinstance(scope.expression, exp.Select):
            hint = exp.Anonymous(this="BROADCAST", expressions=names)
            scope.expression.set("hint", exp.Hint(expressions=[hint]))
