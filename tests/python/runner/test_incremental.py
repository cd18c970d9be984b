import json
import os
import re
import time
from contextlib import suppress

import duckdb
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from nightly import (
    CONFIG,
    DEATH,
    DEATHS,
    copy_of,
    crossings,
    edit_warehouse,
    register,
    snapshot,
    swap,
    toggle,
)
from popest import DataError
from popest.runner import digests, steps
from popest.runner.build import build_project
from popest.spark import open_engine
from support import run_cli

DIED = "SELECT sum(deaths) FROM marts.population_balance"
STUDY = '[loglinear.counted]\nsource = "cells"\nlists = ["x", "y"]\nbootstrap = 0\n'


def steps_run(project, **options):
    names = []
    build_project(
        project.folder, open_engine, progress=lambda step, *_: names.append(step), **options
    )
    return set(names) - {"warehouse.duckdb"}


def schemas(names):
    return {name.split(".")[0] for name in names}


def test_with_nothing_changed_nothing_is_read_or_written(nightly, monkeypatch):
    time.sleep(0.05)  # A file that is newer than a tick of the clock is hashed again
    warnings = nightly.build().warnings
    assert nightly.result.rebuilt == ()
    before = digests.stamp(nightly.warehouse)
    monkeypatch.setattr(digests, "_sha256", lambda *_: pytest.fail("a file was hashed"))
    assert nightly.build().result.is_unchanged
    assert digests.stamp(nightly.warehouse) == before
    assert nightly.warnings == warnings != ""
    monkeypatch.undo()
    nightly.write("deaths_1.csv", DEATHS + DEATH)  # Delivered again, the same
    assert nightly.build().result.is_unchanged


def test_a_new_deaths_file_reads_no_crossing_and_fits_no_model(nightly):
    nightly.write("deaths_2.csv", DEATHS + DEATH.replace("05-05", "07-07"))
    ran = steps_run(nightly)
    read = {name for name in ran if name.startswith("raw.")}
    assert {"raw.deaths"} <= read <= {"raw.deaths", "raw.localities", "raw.base_population"}
    assert not {"migration", "linkage", "estimation"} & schemas(ran)
    assert nightly.value(DIED) == 2
    assert nightly.quality("crossings", "read") == 1


def test_one_studys_option_refits_that_study_alone(nightly):
    nightly.write("popest.toml", CONFIG.replace(STUDY, STUDY + "confidence = 0.9\n"))
    ran = steps_run(nightly)
    assert {name for name in ran if name.startswith("estimation.fit_")} == {
        "estimation.fit_counted"
    }
    assert not {"raw", "migration", "accounts", "linkage"} & schemas(ran)


def test_a_change_that_keeps_a_files_size_and_mtime_is_noticed(nightly):
    time.sleep(0.05)
    nightly.build()
    swap(nightly, "base.csv", "100", "200")
    assert nightly.build().value("SELECT max(population) FROM marts.population") == 200


def test_another_release_remakes_everything(nightly, monkeypatch):
    monkeypatch.setattr(steps, "release_digest", lambda: "the next release")
    tables = {name for (name,) in nightly.rows("SELECT model FROM meta.models")}
    assert set(nightly.build().result.rebuilt) == tables


def test_a_file_that_changes_while_it_is_read_is_refused(nightly):
    def deliver_more(step, *_):
        if step == "accounts.components":
            nightly.write("deaths_1.csv", DEATHS + DEATH * 3)

    nightly.write("deaths_1.csv", DEATHS + DEATH * 2)
    with pytest.raises(DataError, match=r"deaths_1\.csv changed while it was being read"):
        build_project(nightly.folder, open_engine, progress=deliver_more)
    assert nightly.value(DIED) == 1


def test_changes_that_are_still_in_a_duckdb_files_log_count(tmp_path):
    path = tmp_path / "delivery.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute("CREATE TABLE t AS SELECT 1; CHECKPOINT")
        before = digests.stamp(path), digests.FileDigests({})[path]
        connection.execute("INSERT INTO t VALUES (2)")
        after = digests.stamp(path), digests.FileDigests({})[path]
    assert before[0] != after[0]
    assert before[1] != after[1]


def test_json_says_how_a_build_ended(nightly):
    def summary(status):
        result = run_cli("build", "-p", nightly.folder, "--json")
        assert result.returncode == status
        assert "\x1b" not in result.stderr
        return json.loads(result.stdout)

    nightly.write("deaths_1.csv", DEATHS + DEATH * 2)
    built, unchanged = summary(0), summary(0)
    assert (built["status"], built["build_id"], built["new_vintage"]) == ("built", 2, 2)
    assert "marts.population" in built["rebuilt"]
    assert (unchanged["status"], unchanged["build_id"], unchanged["rebuilt"]) == (
        "unchanged",
        2,
        [],
    )
    assert unchanged["warnings"] == built["warnings"]
    (nightly.folder / "deaths_1.csv").unlink()
    failed = summary(1)
    assert (failed["status"], failed.keys()) == ("failed", built.keys())
    assert 'no file matches "deaths_*.csv"' in failed["error"]


def bad_delivery(project):
    project.write("deaths_bad.csv", "<html>Service unavailable</html>")
    with pytest.raises(DataError, match="an HTML page"):
        project.build()
    (project.folder / "deaths_bad.csv").unlink()


def rename_study(project):
    swap(project, "popest.toml", "loglinear.counted", "loglinear.renamed")


def toggle_accounts(project):
    swap(project, "popest.toml", "[accounts]\nbase_year = 2019", "# No accounts")


def toggle_macro(project):
    toggle(project, "macros/m.sql", "CREATE MACRO twice(x) AS 2 * x;")
    toggle(project, "sql/marts/twice.sql", "SELECT twice(value) AS v FROM marts.headlines")


def tamper(project):
    with suppress(duckdb.CatalogException):
        edit_warehouse(project, "UPDATE marts.migration_totals SET emigrants = 99")
        edit_warehouse(project, "DROP TABLE migration.years")


CHANGES = {
    "late deaths": lambda p: toggle(p, "deaths_2.csv", DEATHS + DEATH * 2 + "never,,F,0101\n"),
    "corrected deaths": lambda p: swap(p, "deaths_1.csv", "2019-05", "2018-05"),
    "late crossings": lambda p: toggle(
        p, "crossings_2.csv", crossings("in 2019-04-01", person="p")
    ),
    "excluded locality": lambda p: swap(p, "localities.csv", "rural,false", "rural,true"),
    "base": lambda p: swap(p, "base.csv", "100", "300"),
    "cells": lambda p: swap(p, "cells.csv", "1,1,20", "1,1,25"),
    "register": lambda p: swap(p, "a.csv", "id7,UKR\n", "id55,Atlantis\n"),
    "copied register": lambda p: p.write("b.csv", (p.folder / "a.csv").read_text()),
    "restored register": lambda p: p.write("b.csv", register(range(20, 60))),
    "rule": lambda p: swap(p, "popest.toml", "9/12", "12/16"),
    "study": rename_study,
    "accounts": toggle_accounts,
    "own macro": toggle_macro,
    "own audit": lambda p: toggle(p, "sql/audits/mine.sql", "-- Severity: warning\nSELECT 1 AS n"),
    "tampering": tamper,
    "bad delivery": bad_delivery,
    "lost record": lambda p: (p.folder / ".popest-memo.json").unlink(missing_ok=True),
    "partial build": lambda p: p.build(select=["migration.migrants"]),
    "partial refresh": lambda p: p.build(select=["linkage"], full_refresh=True),
}
NIGHTS = st.lists(st.sampled_from(sorted(CHANGES)), min_size=1, max_size=3)


@settings(
    max_examples=int(os.environ.get("POPEST_SEQUENCES", 2)), phases=[Phase.explicit, Phase.generate]
)
@given(nights=st.lists(NIGHTS, min_size=2, max_size=3))
@example(
    nights=[["late crossings", "partial build", "late crossings", "late deaths"], ["tampering"]]
)
@example(nights=[["own macro", "register", "late deaths"], ["own macro", "accounts", "study"]])
def test_any_sequence_of_changes_gives_what_a_full_refresh_does(
    first_night, tmp_path_factory, nights
):
    project = copy_of(first_night, tmp_path_factory.mktemp("nights"))
    for night in nights:
        for change in night:
            CHANGES[change](project)
        project.build()
    # From nothing, which is stricter than --full-refresh: no leftover can be in both.
    fresh = copy_of(project, tmp_path_factory.mktemp("fresh"))
    fresh.warehouse.unlink()
    fresh.build(full_refresh=True)
    assert snapshot(project) == snapshot(fresh)
    lasting = [w for w in project.result.warnings if not re.search("do_not_jump|has shrunk", w)]
    assert lasting == list(fresh.result.warnings)


def test_a_source_whose_where_reads_a_table_is_read_by_every_build(nightly):
    where = "where = \"sex IN (SELECT 'F')\"\nmax_rejected"
    nightly.write("popest.toml", CONFIG.replace("max_rejected", where)).build()
    assert "raw.deaths" in steps_run(nightly)
