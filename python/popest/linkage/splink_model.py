"""Every use of Splink: it estimates u and scores pairs, inside the build's database."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import duckdb
from splink import DuckDBAPI, Linker
from splink.internals.exceptions import SplinkException

from popest.core.quoting import Sql, table_name


@dataclass(frozen=True)
class Level:
    """A level of agreement in one column: a row of linkage.starting_levels."""

    field: int
    gamma: int  # From 0, for no agreement
    level: str
    condition: str
    is_missing: str  # When the column says nothing of a pair; the same at each of its levels
    frequency_weight: float
    m: float  # Its chance for two records of one person
    u: float  # Its chance for two records of different persons


def read_levels(connection: duckdb.DuckDBPyConnection, table: str) -> list[Level]:
    """Each field's levels, in the order in which they are tried."""
    rows = connection.table(table).filter("field IS NOT NULL").order("field, gamma DESC")
    return [Level(*row) for row in rows.select(*Level.__annotations__).fetchall()]


def chance_agreement(
    connection: duckdb.DuckDBPyConnection, levels: Sequence[Level], pairs: int
) -> dict[tuple[int, int], float]:
    """The share of random pairs at each level that some pair reached."""
    with _linker(connection, levels, is_trained=False) as (linker, _):
        linker.training.estimate_u_using_random_sampling(
            pairs, seed=1, min_count_per_level=None, num_chunks=1
        )
        comparisons = linker.misc.save_model_to_json()["comparisons"]
    return {
        (field, gamma): level["u_probability"]
        for field, comparison in enumerate(comparisons, start=1)
        for gamma, level in enumerate(reversed(comparison["comparison_levels"]))
        if "u_probability" in level
    }


def score_candidates(connection: duckdb.DuckDBPyConnection, table: str, sql: str) -> None:
    """Make `table` the pairs of `sql` that have any chance of being one person."""
    [(least_evidence,)] = connection.table("linkage.trained_summary")["least_evidence"].fetchall()
    _score(connection, table, sql, least_evidence)


def score_all(connection: duckdb.DuckDBPyConnection, table: str, sql: str) -> None:
    """Make `table` all the pairs of `sql`. There are often none, and Splink is slow to start."""
    connection.execute(f"CREATE TEMPORARY TABLE _all_pairs AS\n{sql}")
    if connection.execute("FROM _all_pairs LIMIT 1").fetchall():
        _score(connection, table, "FROM _all_pairs")
    else:
        connection.execute(
            f"CREATE TABLE {table_name(table)} AS FROM linkage.scored_candidates LIMIT 0"
        )
    connection.execute("DROP TABLE _all_pairs")


def _score(
    connection: duckdb.DuckDBPyConnection, table: str, sql: str, least_evidence: float | None = None
) -> None:
    """Make `table` the pairs of `sql`, with their levels and their evidence."""
    levels = read_levels(connection, "linkage.trained_levels")
    with scored_pairs(connection, levels, sql, least_evidence) as scored:
        connection.execute(f"CREATE TABLE {table_name(table)} AS {scored}")


@contextmanager
def scored_pairs(
    connection: duckdb.DuckDBPyConnection,
    levels: Sequence[Level],
    pairs: str,
    least_evidence: float | None = None,
) -> Iterator[Sql]:
    """A query for `pairs` (one, other) with their evidence in bits, and each gamma_FIELD."""
    connection.execute(
        "CREATE OR REPLACE TEMPORARY VIEW _pairs_to_score AS "
        f"SELECT '0' AS match_key, one AS join_key_l, other AS join_key_r FROM (\n{pairs}\n)"
    )
    with _linker(connection, levels, is_trained=True) as (linker, database):
        registered = database.register("_pairs_to_score")
        linker.table_management.register_blocked_pairs_for_predict(registered)
        scored = linker.inference.predict(
            threshold_match_weight=least_evidence, warning_mode="never"
        )
        yield Sql(
            "SELECT profile_l AS one, profile_r AS other, match_weight AS evidence, "
            f"COLUMNS('^gamma_')::TINYINT FROM {scored.physical_name}"
        )
    connection.execute("DROP VIEW _pairs_to_score")


@contextmanager
def _linker(
    connection: duckdb.DuckDBPyConnection, levels: Sequence[Level], is_trained: bool
) -> Iterator[tuple[Linker, DuckDBAPI]]:
    logging.getLogger("splink").setLevel(logging.ERROR)
    settings = {
        "link_type": "dedupe_only",
        "unique_id_column_name": "profile",
        # With a prior of even odds, Splink's match_weight is the evidence alone.
        "probability_two_random_records_match": 0.5,
        "comparisons": [
            _comparison(f"c{field}", list(own), is_trained)
            for field, own in groupby(levels, lambda level: level.field)
        ],
    }
    database = DuckDBAPI(connection)
    # Splink cannot find a table in another schema.
    connection.execute("CREATE TEMPORARY VIEW _profiles AS FROM linkage.profile_frequencies")
    try:
        profiles = database.register("_profiles")
        yield Linker(profiles, settings, log_level=None, validate_settings=False), database
    except SplinkException as error:
        # Splink's message may quote a person's values. The runner words DuckDB's without them.
        raise (error.__cause__ or error) from None
    database.delete_tables_created_by_splink_from_db()  # type: ignore[no-untyped-call]
    connection.execute("DROP VIEW _profiles")


def _comparison(field: str, levels: list[Level], is_trained: bool) -> dict[str, Any]:
    missing = {"sql_condition": levels[0].is_missing, "is_null_level": True}
    described: list[dict[str, Any]] = [missing]
    for level in levels:
        described.append({"sql_condition": level.condition})
        if is_trained:
            described[-1] |= {"m_probability": level.m, "u_probability": level.u}
        if is_trained and level.frequency_weight:
            described[-1] |= {
                "tf_adjustment_column": field,
                "tf_adjustment_weight": level.frequency_weight,
            }
    return {"output_column_name": field, "comparison_levels": described}
