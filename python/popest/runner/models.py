"""A model or an audit: its header, its SQL and the tables that it reads."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import duckdb
import sqlglot
from sqlglot import TokenType

from popest.core.database import open_plain
from popest.core.quoting import identifier, literal
from popest.core.templates import render
from popest.runner.headers import Header

_COLUMN_COMMENT = re.compile(r"(\w+)\"?[,;]?[ \t]+-- ?(.*\S)")
_parser = cache(open_plain)


@lru_cache(maxsize=1024)
def _tables_read(sql: str) -> frozenset[str]:
    """By DuckDB's parser, as sqlglot's would add half a second to every build."""
    query = f"SELECT json_serialize_sql({literal(sql)}, skip_empty := true, skip_null := true)"
    [(text,)] = _parser().cursor().execute(query).fetchall()
    tables = set()

    def note(node: dict[str, object]) -> None:
        if node.get("error"):
            raise duckdb.ParserException(node["error_message"])
        if node.get("type") == "BASE_TABLE" and "schema_name" in node:
            tables.add(f"{node['schema_name']}.{node['table_name']}")

    json.loads(text, object_hook=note)
    return frozenset(tables)


@lru_cache(maxsize=1024)
def _column_comments(sql: str) -> dict[str, str]:
    """From the lines that end in a select list."""
    in_list, ends, before = [False], {}, ""
    for token in sqlglot.tokenize(sql, read="duckdb"):
        if token.token_type is TokenType.L_PAREN:
            in_list.append(False)
        elif token.token_type is TokenType.R_PAREN:
            in_list.pop()
        elif token.token_type in (TokenType.SELECT, TokenType.FROM) and before != "DISTINCT":
            in_list[-1] = token.token_type is TokenType.SELECT
        ends[token.line], before = (in_list[-1], len(in_list)), token.text.upper()
    lines = sql.split("\n")
    # The outermost come last, and so prevail.
    listed = sorted((-depth, number) for number, (is_listed, depth) in ends.items() if is_listed)
    return dict(pair for _, n in listed for pair in _COLUMN_COMMENT.findall(lines[n - 1]))


@dataclass(frozen=True)
class Model:
    name: str
    header: Header
    sql: str
    reads: frozenset[str]
    is_own: bool = False  # From the project's folder
    is_volatile: bool = False  # It reads something whose changes a build cannot see
    may_hold_persons: bool = False  # So no message may quote its values
    original: "Model | None" = None  # The model of popest's that it replaces
    is_kept_on_request: bool = False  # By `build --keep`

    @classmethod
    def render(cls, name: str, header: Header, context: Mapping[str, object]) -> "Model":
        sql = render(header.path, **context)
        reads = _tables_read(sql).union(header.declared_reads)
        is_quotable = name.startswith(("audits.", "estimation."))
        return cls(name, header, sql, reads, may_hold_persons=not is_quotable)

    @property
    def label(self) -> str:
        return self.header.path.as_posix() if self.is_own else self.name

    @property
    def schema(self) -> str:
        return self.name.split(".")[0]

    @property
    def is_audit(self) -> bool:
        return self.schema == "audits"

    @property
    def code(self) -> str:
        """Of an audit's warning. An audit that is repeated for each study has one for all."""
        return (self.original or self).header.path.stem

    @property
    def is_macro(self) -> bool:
        return self.schema == "macros"

    @property
    def defining_statements(self) -> list[str]:
        """What defines a project's macro, even where one of popest's had the name."""
        name = identifier(self.name.removeprefix("macros."))
        return [f"DROP MACRO IF EXISTS {name}", f"DROP MACRO TABLE IF EXISTS {name}", self.sql]

    @property
    def storage(self) -> str:
        """`warehouse` is kept, `cache` is kept privately, and any other is not."""
        if self.is_audit or self.is_macro:
            return "none"
        if self.is_kept_on_request:
            return "warehouse"
        return self.header.lines.get("Storage", "warehouse")

    @property
    def is_kept(self) -> bool:
        return self.storage in ("warehouse", "cache")

    @property
    def is_usually_kept(self) -> bool:
        """Even without `build --keep`."""
        return replace(self, is_kept_on_request=False).is_kept

    @property
    def comment(self) -> str:
        lines = self.header.lines
        notes = (f"{n}: {lines[n].rstrip('.')}." for n in ("Grain", "Source") if n in lines)
        return " ".join([self.header.description, *notes])

    @property
    def column_comments(self) -> dict[str, str]:
        return (self.original.column_comments if self.original else {}) | _column_comments(self.sql)
