"""Kills, and other programs that hold the warehouse during a build."""

import os
import signal
import subprocess
import sys

import pytest

from nightly import DEATH, DEATHS, edit_warehouse, snapshot
from popest import DataError
from popest.runner.build import build_project
from popest.spark import open_engine

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs fork, and replacing open files")

DIED = "SELECT sum(deaths) FROM marts.population_balance"

# Builds once, which counts the lines of the runner that a build passes and does the imports. Then
# it forks a build for each moment that it is sent, and that build kills itself at that line.
KILLER = """
import os, signal, sys
from pathlib import Path
import popest.runner.update
from popest.runner.build import build_project
from popest.spark import open_engine

MODULES = ("build", "update", "warehouse", "history", "last_build")
FILES = tuple(f"runner/{name}.py" for name in MODULES)

def build_until(moment):
    lines = 0
    def trace(frame, event, _):
        nonlocal lines
        if not frame.f_code.co_filename.endswith(FILES):
            return None
        lines += event == "line" and frame.f_code.co_name[0] != "<"
        if lines == moment:
            os.kill(os.getpid(), signal.SIGKILL)
        return trace
    sys.settrace(trace)
    build_project(Path(sys.argv[1]), open_engine)
    sys.settrace(None)
    return lines

print(build_until(-1), flush=True)
for moment in map(int, sys.stdin):
    if not os.fork():
        build_until(moment)
        os._exit(0)
    print(os.waitstatus_to_exitcode(os.wait()[1]), flush=True)
"""


def test_a_kill_at_any_moment_leaves_a_whole_warehouse_and_the_next_build_cleans_up(project):
    base = "district_id,area,sex,age,population\n01,urban,F,29,100"
    project.source("base_population", base).source("deaths", DEATHS + DEATH)
    project.build("[accounts]\nbase_year = 2019")
    edit_warehouse(project, "CREATE TABLE mine AS SELECT 42 AS answer")
    record, private = project.folder / ".popest-memo.json", project.folder / ".popest-build"
    old = {path: path.read_bytes() for path in (project.warehouse, record)}
    project.source("deaths", DEATHS + DEATH * 2)

    command = [sys.executable, "-c", KILLER, project.folder]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, text=True, bufsize=1, **pipes) as killer:
        lines = int(killer.stdout.readline())
        new = snapshot(project)
        # Evenly through the build, and then densely around the rename
        moments = [*range(30, lines - 60, lines // 4), *range(lines - 60, lines - 5, 9)]
        replaced = []
        for moment in moments:
            for path, content in old.items():
                path.write_bytes(content)
            print(moment, file=killer.stdin)
            assert int(killer.stdout.readline()) == -signal.SIGKILL
            replaced.append(project.warehouse.read_bytes() != old[project.warehouse])
            if replaced[-1]:
                assert snapshot(project) == new
            # The next build, after the first kill on either side of the rename
            if replaced.count(replaced[-1]) == 1:
                assert private.exists()
                assert snapshot(project.build()) == new
                assert project.value("SELECT max(vintage) FROM meta.vintages") == 2
                assert not private.exists()
    assert replaced == sorted(replaced)
    assert set(replaced) == {False, True}
    assert project.rows(f"FROM mine, ({DIED})") == [(42, 2)]


def client(project, *, read_only):
    """Another process with the warehouse open, which answers a query for each line."""
    script = (
        f"import sys, duckdb; db = duckdb.connect(sys.argv[1], read_only={read_only})\n"
        "for query in sys.stdin: print(db.sql(query).fetchall()[0][0], flush=True)"
    )
    command = [sys.executable, "-c", script, project.warehouse]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1
    )


def ask(process, query):
    print(query, file=process.stdin)
    return float(process.stdout.readline())


@pytest.mark.parametrize("read_only", [True, False])
def test_a_reader_in_another_process_is_answered_at_every_step_and_blocks_nothing(
    nightly, read_only
):
    nightly.write("deaths_1.csv", DEATHS + DEATH * 2)
    with client(nightly, read_only=read_only) as reader:
        answers = [ask(reader, DIED)]
        result = build_project(
            nightly.folder, open_engine, progress=lambda *_: answers.append(ask(reader, DIED))
        )
        assert {*answers, ask(reader, DIED)} == {1}
        assert len(answers) > 10
        assert nightly.value(DIED) == 2
    assert any("open for writing" in warning for warning in result.warnings) != read_only


def test_a_table_that_an_analyst_makes_during_a_build_is_not_lost(nightly):
    def make_table(step, *_):
        if step == "raw.deaths":
            edit_warehouse(nightly, "CREATE TABLE mine AS SELECT 42")

    nightly.write("deaths_1.csv", DEATHS + DEATH * 2)
    with pytest.raises(DataError, match="Another program wrote"):
        build_project(nightly.folder, open_engine, progress=make_table)
    assert nightly.build().rows(f"FROM mine, ({DIED})") == [(42, 2)]
