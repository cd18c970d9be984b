"""Times whole builds on synthetic crossings, against one pass that orders each itinerary.

python tests/benchmarks/classification.py [PART ...] [--folder DIR]

The generator is benchmarks/crossings.sql, beside the folder of reference data.
The part `scale` runs only when named: its 192 million crossings need about 15 GB of disk.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import duckdb
import numpy as np

PERSONS = 1_600_000
REFERENCE = Path(os.environ.get("POPEST_REFERENCE", Path(__file__).parents[3] / "shared/reference"))
FINAL = "years = [2019]"
GENERATOR = REFERENCE.parent / "benchmarks" / "crossings.sql"
BASELINE = """
import duckdb, sys, time
started = time.perf_counter()
duckdb.execute('''
    SELECT count(*) FILTER (WHERE direction = previous) FROM (
        SELECT *, lag(direction) OVER (PARTITION BY person_id ORDER BY crossed_at) AS previous
        FROM query_table(?)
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
DATES = "SELECT * REPLACE (crossed_at::DATE AS crossed_at) FROM '$source'"
OFFICE = """
    SELECT * REPLACE (
        strftime(crossed_at, '%d.%m.%Y %H:%M:%S') AS crossed_at,
        if(direction = 'in', 'intrare', 'ieșire') AS direction,
        strftime(birth_date, '%d.%m.%Y') AS birth_date
    )
    FROM '$source'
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


def run(statement, folder):
    """In a process of its own, as each later build would inherit this one's peak of memory."""
    settings = f"SET enable_progress_bar = false; SET temp_directory = '{folder / 'spill'}';"
    measure("-c", "import duckdb, sys; duckdb.execute(sys.argv[1])", settings + statement)


def generate(path, query, options="", **values):
    if not path.exists():
        for name, value in values.items():
            query = query.replace(f"${name}", str(value))
        run(f"COPY ({query}) TO '{path}' {options}", path.parent)
    return path


def crossings(folder, persons, days=1096):
    """From 1 January 2018. More days spread the same number of crossings more thinly."""
    path = folder / f"{persons}-{days}.parquet"
    if not GENERATOR.exists():
        raise SystemExit(f"{GENERATOR} is absent. Set POPEST_REFERENCE to the reference folder.")
    if not path.exists():
        text = GENERATOR.read_text().replace("1096.0", f"{days}.0")
        run(text.format(persons=persons, path=path), folder)
    return path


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
    print(f"{label:<48}{seconds:7.1f} s {memory:5.1f} GB {ratio}", flush=True)
    return measured


def compare(rounds, jobs, unit):
    """Each job against the first, as the median and the range of the rounds' ratios.

    The jobs take turns, so that a slow spell of the machine hits both sides of a ratio.
    """
    results = np.array([[job() for job in jobs.values()] for _ in range(rounds)])
    for label, own in zip(jobs, results.swapaxes(0, 1), strict=True):
        ratios = own[:, 0] / results[:, 0, 0]
        print(
            f"{label:<48}{np.median(own[:, 0]):7.1f} s {own[:, 1].max():5.1f} GB "
            f"{np.median(ratios):6.2f} {unit} ({ratios.min():.2f} to {ratios.max():.2f})",
            flush=True,
        )


def speed(folder):
    source = crossings(folder, PERSONS)
    rows = duckdb.execute("SELECT count(*) FROM read_parquet(?)", [str(source)]).fetchone()[0]
    print(f"{rows:,} synthetic crossings, {os.cpu_count()} cores")
    forms = {
        "Parquet with times": source,
        "Parquet with dates": generate(folder / "dates.parquet", DATES, source=source),
        "An office's CSV": generate(folder / "office.csv", OFFICE, "(SEP ';')", source=source),
    }
    for label, path in forms.items():
        jobs = {"one ordered pass": partial(baseline, path), "a build": partial(build, path, FINAL)}
        compare(5, {f"{label}: {name}": job for name, job in jobs.items()}, "passes")


def compare_builds(path, settings):
    compare(2, {label: partial(build, path, own) for label, own in settings.items()}, "times")


def options(folder):
    settings = {
        "9/12, one final year": FINAL,
        "12/16": 'years = [2018]\nrule = "12/16"',
        "With correct_unrecorded": f"{FINAL}\ncorrect_unrecorded = true",
        "With join_documents": f"{FINAL}\njoin_documents = true",
        "Provisional, on the year's last day": "years = [2020]",
    }
    compare_builds(crossings(folder, PERSONS), settings)


def further_years(folder):
    settings = {
        "As many crossings over five years: one year": FINAL,
        "Three years": "years = [2019, 2020, 2021]",
        "Provisional after 3 months, learning from 2": "years = [2021]\ndata_through = 2022-03-31",
    }
    compare_builds(crossings(folder, PERSONS, days=1826), settings)


def one_person(folder):
    times = [
        build(generate(folder / f"one-{n}.parquet", ONE_LORRY_DRIVER, crossings=n), FINAL)
        for n in (100_000, 1_000_000)
    ]
    report("One person with 100,000 crossings", times[0])
    report("One person with 1,000,000", times[1], times[0], "times")


def scale(folder):
    settings = 'years = [2019]\n[resources]\nmemory_limit = "4GB"'
    small = report("19 million under 4 GB", build(crossings(folder, PERSONS), settings))
    report(
        "192 million under 4 GB", build(crossings(folder, 10 * PERSONS), settings), small, "times"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, options, further_years, one_person, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}")
    parser.add_argument("--folder", type=Path, help="keep the generated files here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or ["speed", "options", "further_years", "one_person"]:
            parts[name]((arguments.folder or Path(scratch)).resolve())
