"""Finding the pairs to compare, one rule at a time, so that only one rule's blocks fill memory."""

from dataclasses import dataclass
from itertools import groupby

import duckdb

from popest.core.resources import SQL
from popest.core.templates import render

_SQL = SQL / "_blocking"


@dataclass(frozen=True)
class Step:
    """A row of linkage.blocking_steps."""

    field: int
    second_field: int | None
    part: str
    letters: int | None
    is_required: bool


def make_blocks(connection: duckdb.DuckDBPyConnection, table: str, sql: str) -> None:
    """Make `table` the members of the blocks of the rules whose steps `sql` gives."""
    connection.execute(render(_SQL / "no_blocks.sql", table=table))
    starts: set[tuple[Step, ...]] = set()
    for rule, rows in groupby(connection.execute(sql).fetchall(), lambda row: row[0]):
        steps = tuple(Step(*row[1:]) for row in rows)
        first = sum(step.is_required for step in steps)
        own = {depth: steps[:depth] for depth in range(first, len(steps) + 1)}
        # Rules that start alike make the same blocks, until their steps differ.
        depths = {depth: start in starts for depth, start in own.items()}
        starts.update(own.values())
        connection.execute(
            render(_SQL / "rule.sql", table=table, rule=rule, steps=steps, depths=depths)
        )


def make_pairs(connection: duckdb.DuckDBPyConnection, table: str, sql: str) -> None:
    """Make `table` the different pairs that `sql` gives for each rule."""
    connection.execute("CREATE TEMPORARY TABLE _pairs (one BIGINT, other BIGINT)")
    for (rule,) in connection.execute("SELECT DISTINCT rule FROM linkage.blocks").fetchall():
        connection.execute(f"INSERT INTO _pairs\n{sql}", {"rule": rule})
    connection.execute(render(_SQL / "pairs.sql", table=table))
