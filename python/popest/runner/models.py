"""Reading a model's or an audit's file: its header, its SQL and the tables that it reads."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import sqlglot
from sqlglot import exp

from popest.templates import render

_DIRECTIVE = re.compile(r"(Grain|Needs|For each|Storage|Severity|Reads|Made by): (.+)")
_COLUMN_COMMENT = re.compile(r"(\w+)\"?,?  -- (.+)$", re.MULTILINE)


@lru_cache(maxsize=512)
def _tables_read(sql: str) -> frozenset[str]:
    tables = sqlglot.parse_one(sql, dialect="duckdb").find_all(exp.Table)
    return frozenset(f"{table.db}.{table.name}" for table in tables if table.db)


@dataclass(frozen=True)
class ModelFile:
    path: Path
    description: str
    directives: dict[str, str]

    @classmethod
    def read(cls, path: Path) -> "ModelFile":
        sentences, directives = [], {}
        for line in path.read_text(encoding="utf-8").splitlines():
            if not line.startswith("--"):
                break
            text = line.removeprefix("--").strip()
            if directive := _DIRECTIVE.fullmatch(text):
                directives[directive[1]] = directive[2]
            else:
                sentences.append(text)
        return cls(path, " ".join(sentences), directives)

    @property
    def name(self) -> str:
        return f"{self.path.parent.name}.{self.path.stem}"


@dataclass(frozen=True)
class Model:
    name: str
    file: ModelFile
    sql: str
    reads: frozenset[str]

    @classmethod
    def render(cls, name: str, file: ModelFile, context: Mapping[str, object]) -> "Model":
        sql = render(file.path, **context)
        declared = re.findall(r"[^\s,]+", file.directives.get("Reads", ""))
        return cls(name, file, sql, _tables_read(sql).union(declared))

    @property
    def schema(self) -> str:
        return self.name.split(".")[0]

    @property
    def is_audit(self) -> bool:
        return self.schema == "audits"

    @property
    def storage(self) -> str:
        """`warehouse` is kept, `cache` is kept privately, and `scratch` and `view` are not."""
        return self.file.directives.get("Storage", "warehouse")

    @property
    def comment(self) -> str:
        grain = self.file.directives.get("Grain")
        return self.file.description + (f" Grain: {grain}." if grain else "")

    @property
    def column_comments(self) -> dict[str, str]:
        return dict(_COLUMN_COMMENT.findall(self.sql))
