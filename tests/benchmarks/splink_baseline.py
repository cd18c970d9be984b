"""Splink on a project of linkage_support, untuned: its own comparisons, and its usual training."""

import logging
import tomllib

import duckdb
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

BORN = {
    "parts": "lpad(birth_year, 4, '0') || '-' || lpad(birth_month, 2, '0') || '-' "
    "|| lpad(birth_day, 2, '0')",
    "whole": r"regexp_replace(regexp_replace(birth_date, '^(\d{4})/?(\d\d)/?(\d\d)$', '\1-\2-\3'), "
    r"'^(\d\d)/(\d\d)/(\d{4})$', '\3-\1-\2')",
}


def splink_persons(folder):
    """Each record's cluster, at probabilities of 0.5, 0.9 and 0.99."""
    logging.getLogger("splink").setLevel(logging.ERROR)
    config = tomllib.loads((folder / "popest.toml").read_text(encoding="utf-8"))
    others, db = config["linkage"]["compare"], duckdb.connect()
    columns = db.sql(f"FROM '{folder / 'a.parquet'}'").columns
    born = BORN["whole" if "birth_date" in columns else "parts"]
    database = DuckDBAPI(db)
    for name in config["sources"]:
        db.execute(
            f"CREATE TABLE {name} AS SELECT *, {born} AS born FROM '{folder / name}.parquet'"
        )
    categories = [c for c in ("sex", "citizenship") if c in columns]
    by_kind = {
        "text": cl.JaroWinklerAtThresholds,
        "code": cl.DamerauLevenshteinAtThresholds,
        "id": cl.DamerauLevenshteinAtThresholds,
        "category": cl.ExactMatch,
    }
    names = block_on("given_name", "family_name")
    settings = SettingsCreator(
        link_type="link_only" if len(config["sources"]) > 1 else "dedupe_only",
        unique_id_column_name="record_id",
        comparisons=[
            cl.NameComparison("given_name"),
            cl.NameComparison("family_name"),
            cl.DateOfBirthComparison("born", input_is_string=True),
            *(cl.ExactMatch(c).configure(term_frequency_adjustments=True) for c in categories),
            *(by_kind[kind](column) for column, kind in others.items()),
        ],
        blocking_rules_to_generate_predictions=[
            names,
            block_on("born"),
            *(block_on(name, "substr(born, 1, 4)") for name in ("given_name", "family_name")),
            *(
                block_on(c)
                for c, kind in others.items()
                if kind in ("code", "id") and "number" not in c
            ),
            *(block_on(c, "family_name") for c, kind in others.items() if kind == "text"),
        ],
    )
    linker = Linker(
        [database.register(name, dataset_display_name=name) for name in config["sources"]],
        settings,
        log_level=None,
    )
    personal = ("given_name", "family_name", "born")
    one_typo = [
        " AND ".join(
            f"levenshtein(l.{c}, r.{c}) <= 1" if c == wrong else f"l.{c} = r.{c}" for c in personal
        )
        for wrong in personal
    ]
    linker.training.estimate_probability_two_random_records_match(one_typo, recall=0.8)
    linker.training.estimate_u_using_random_sampling(2e6, seed=1)
    for rule in (names, block_on("born")):
        linker.training.estimate_parameters_using_expectation_maximisation(rule)
    pairs = linker.inference.predict(threshold_match_probability=0.5, warning_mode="never")
    found = []
    for threshold in (0.5, 0.9, 0.99):
        if len(config["sources"]) > 1:
            clusters = linker.clustering.cluster_using_single_best_links(
                pairs, list(config["sources"]), threshold
            )
        else:
            clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(pairs, threshold)
        found.append(
            dict(db.sql(f"SELECT record_id, cluster_id FROM {clusters.physical_name}").fetchall())
        )
    return found
