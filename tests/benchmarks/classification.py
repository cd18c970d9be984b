"""Times whole builds on synthetic crossings, against one pass that orders each itinerary.

python tests/benchmarks/classification.py [PART ...] [--folder DIR]

The part `scale` runs only when named: its 200 million crossings need about 15 GB of disk.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

PERSONS = 1_600_000
BASELINE = """
import duckdb, sys, time
started = time.perf_counter()
duckdb.execute('''
    SELECT count(*) FILTER (WHERE direction = previous) FROM (
        SELECT *, lag(direction) OVER (PARTITION BY person_id ORDER BY crossed_at) AS previous
        FROM read_parquet(?)
    )''', [sys.argv[1]]).fetchall()
open(sys.argv[2], "w").write(str(time.perf_counter() - started))
"""
LOCALITIES = """
    SELECT
        printf('%04d', range) AS locality_id,
        printf('%02d', range // 48) AS district_id,
        CASE WHEN range % 8 = 0 THEN 'urban' ELSE 'rural' END AS area,
        range >= 1632 AS excluded
    FROM range(1680)
"""
ONE_LORRY_DRIVER = """
    SELECT
        'driver' AS person_id,
        TIMESTAMP '2018-01-01' + to_seconds(range * (1096 * 86400 // $crossings)) AS crossed_at,
        CASE WHEN range % 2 = 0 THEN 'out' ELSE 'in' END AS direction,
        DATE '1980-01-01' AS birth_date,
        'M' AS sex
    FROM range($crossings)
"""


def generate(path, query, **values):
    if path.exists():
        return path
    for name, value in values.items():
        query = query.replace(f"${name}", str(value))
    with duckdb.connect(config={"temp_directory": str(path.parent / "spill")}) as db:
        db.execute("SET enable_progress_bar = false")
        db.execute("CREATE MACRO _draw(a, b, c) AS hash(hash(a * 4096 + b * 16 + c)) / 2 ** 64")
        db.execute(f"COPY ({query}) TO '{path}'")
    return path


def crossings(folder, persons, years=3):
    query = Path(__file__).with_name("crossings.sql").read_text()
    return generate(folder / f"{persons}-{years}.parquet", query, persons=persons, years=years)


def measure(*command):
    """Seconds and peak memory in GB."""
    started = time.perf_counter()
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen([sys.executable, *map(str, command)], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            raise SystemExit(log.read().decode())
    return time.perf_counter() - started, usage.ru_maxrss * 1024 / 1e9


def baseline(path):
    """The query alone is timed, without start-up."""
    clock = path.with_name("seconds")
    _, memory = measure("-c", BASELINE, path, clock)
    return float(clock.read_text()), memory


def build(path, settings):
    project = path.with_name("project")
    shutil.rmtree(project, ignore_errors=True)
    project.mkdir()
    localities = generate(path.with_name("localities.csv"), LOCALITIES)
    (project / "popest.toml").write_text(
        f"[sources.crossings]\npath = '{path}'\n[sources.localities]\npath = '{localities}'\n"
        f"[migration]\n{settings}\n"
    )
    return measure("-m", "popest", "build", "--full-refresh", "-p", project)


def report(label, measured, against=None, unit=""):
    seconds, memory = measured
    ratio = f"{seconds / against[0]:6.2f} {unit}" if against else ""
    print(f"{label:<46}{seconds:7.1f} s {memory:5.1f} GB {ratio}", flush=True)
    return measured


def speed(folder):
    path = crossings(folder, PERSONS)
    rows = duckdb.execute("SELECT count(*) FROM read_parquet(?)", [str(path)]).fetchone()[0]
    print(f"{rows:,} synthetic crossings, {os.cpu_count()} cores")
    jobs = {
        "Baseline: one ordered pass": lambda: baseline(path),
        "9/12, one final year": lambda: build(path, "years = [2019]"),
        "12/16, one final year": lambda: build(path, 'years = [2018]\nrule = "12/16"'),
    }
    # The best of three rounds, taken in turn so that a slow spell of the machine hits each job.
    rounds = [[job() for job in jobs.values()] for _ in range(3)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    for label, measured in zip(jobs, best, strict=True):
        report(label, measured, best[0], "passes")


def further_years(folder):
    path = crossings(folder, PERSONS * 3 // 5, years=5)
    first = report("As many crossings over five years: one year", build(path, "years = [2019]"))
    three = report("Three years", build(path, "years = [2019, 2020, 2021]"))
    print(f"Each further year costs {(three[0] - first[0]) / 2 / first[0]:.2f} of the first")
    provisional = build(path, "years = [2021]\ndata_through = 2022-03-31")
    report("A provisional year, learning from two", provisional, first, "final years")


def one_person(folder):
    times = [
        build(
            generate(folder / f"one-{n}.parquet", ONE_LORRY_DRIVER, crossings=n), "years = [2019]"
        )
        for n in (100_000, 1_000_000)
    ]
    report("One person with 100,000 crossings", times[0])
    report("One person with 1,000,000", times[1], times[0], "times")


def scale(folder):
    settings = 'years = [2019]\n[resources]\nmemory_limit = "4GB"'
    small = report("20 million under 4 GB", build(crossings(folder, PERSONS), settings))
    report(
        "200 million under 4 GB", build(crossings(folder, 10 * PERSONS), settings), small, "times"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, further_years, one_person, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}")
    parser.add_argument("--folder", type=Path, help="keep the generated files here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or ["speed", "further_years", "one_person"]:
            parts[name]((arguments.folder or Path(scratch)).resolve())
