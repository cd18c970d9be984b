"""Times a night with nothing new, and one with a new deaths file, against a full build.

python tests/benchmarks/nightly_build.py [FOLDER]

The data are synthetic: 20 million crossings, 34 districts, and 40,000 deaths. FOLDER keeps them.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from classification import LOCALITIES, PERSONS, crossings, generate, measure, report

BASE = """
    SELECT DISTINCT district_id, area, sex, age, 250 AS population
    FROM ($localities), unnest(['F', 'M']) AS sexes(sex), range(101) AS ages(age)
    WHERE NOT excluded
"""
DEATHS = """
    SELECT
        DATE '2019-01-01' + (hash(range, $part) % 365)::INTEGER AS died_on,
        DATE '1925-01-01' + (hash(hash(range), $part) % 20000)::INTEGER AS birth_date,
        if(range % 2 = 0, 'F', 'M') AS sex,
        printf('%04d', range % 1632) AS locality_id
    FROM range($deaths)
"""
CONFIG = """
[sources.crossings]
path = '{crossings}'
[sources.localities]
path = "localities.csv"
[sources.base_population]
path = "base.csv"
[sources.deaths]
path = "deaths_*.csv"
[migration]
years = [2019]
[accounts]
base_year = 2019
"""


def main(folder):
    path, project = crossings(folder, PERSONS), folder / "nightly"
    shutil.rmtree(project, ignore_errors=True)
    project.mkdir()
    generate(project / "localities.csv", LOCALITIES)
    generate(project / "base.csv", BASE, localities=LOCALITIES)
    generate(project / "deaths_0.csv", DEATHS, part=0, deaths=40_000)
    (project / "popest.toml").write_text(CONFIG.format(crossings=path))

    def build(*flags):
        return measure("-m", "popest", "build", "-p", project, *flags)

    def one_round(part):
        full, unchanged = build("--full-refresh"), build()
        generate(project / f"deaths_{part}.csv", DEATHS, part=part, deaths=100)
        return full, unchanged, build()

    print(f"{os.cpu_count()} cores; the best of three rounds")
    best = [min(times) for times in zip(*map(one_round, (1, 2, 3)), strict=True)]
    labels = ("Full build", "Nothing changed", "One new deaths file")
    for label, measured in zip(labels, best, strict=True):
        report(label, measured, best[0], "of a full build")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch).resolve())
