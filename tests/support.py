"""Building small projects from literal rows, and reading the results."""

import re
import subprocess
import sys
from functools import cache
from itertools import takewhile
from textwrap import dedent

import popest
from popest.core.quoting import literal


def records(connection, query, parameters=None):
    """A query's rows as dictionaries."""
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def run_cli(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "popest", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, check=False)


@cache
def _reader():
    """One connection serves every query, as making its macros takes longer than most do."""
    return popest.connect()


def pasted(message, choice=0):
    """The lines of config with which a message ends, or one choice of them."""
    block = re.split(r"\nUnder \[.*:\n", str(message))[1]
    lines = [line.strip() for line in takewhile(lambda line: line[:2] == "  ", block.splitlines())]
    return [text for text in re.split(r"(?m)^#.*$", "\n".join(lines)) if text.strip()][choice]


class Project:
    def __init__(self, folder):
        self.folder = folder
        self.warehouse = folder / "warehouse.duckdb"
        self.warnings = ""
        self._sources = {}

    def source(self, name, rows, settings=""):
        """Write NAME.csv from text or a list of lines, and add it as a source."""
        text = dedent(rows).strip() if isinstance(rows, str) else "\n".join(rows)
        (self.folder / f"{name}.csv").write_text(text + "\n", encoding="utf-8")
        return self.file(name, f"{name}.csv", settings)

    def file(self, name, path, settings=""):
        self._sources[name] = f'[sources.{name}]\npath = "{path}"\n{dedent(settings)}\n'
        return self

    def write(self, path, text):
        (self.folder / path).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / path).write_text(dedent(text), encoding="utf-8")
        return self

    def configure(self, config):
        text = "\n".join([*self._sources.values(), dedent(config)])
        (self.folder / "popest.toml").write_text(text, encoding="utf-8")
        return self

    def build(self, config=None, **options):
        if config is not None:
            self.configure(config)
        self.result = popest.build(self.folder, **options)
        self.warnings = "\n".join(self.result.warnings)
        self.codes = self.result.warning_codes
        return self

    def rows(self, query):
        connection = _reader()
        connection.execute(f"ATTACH {literal(self.warehouse)} AS built (READ_ONLY); USE built")
        try:
            return connection.execute(query).fetchall()
        finally:
            connection.execute("USE memory.main; DETACH built")

    def value(self, query):
        [(value,)] = self.rows(query)
        return value

    def quality(self, subject, measure, year=None):
        """A measure in marts.data_quality, summed over the years unless one is given."""
        return self.value(
            "SELECT coalesce(sum(value), 0) FROM marts.data_quality "
            f"WHERE subject = '{subject}' AND measure = '{measure}'"
            + (f" AND year = {year}" if year else "")
        )


CROSSINGS = "person_id,crossed_at,direction,birth_date,sex,locality_id"
LOCALITIES = """
    locality_id,district_id,area,excluded
    0101,01,urban,false
    0102,01,rural,false
    0201,02,urban,false
    9801,98,urban,true
"""
MIGRATION = "[migration]\nyears = [2019]\ndata_from = 2018-01-01\ndata_through = 2020-12-31\n"


def itinerary(*steps, person="p", born="1990-06-01", sex="F", locality="0101"):
    """Lines of a crossings file, from steps such as "out 2019-03-01"."""
    moves = (step.split(" ", 1) for step in steps)
    return [f"{person},{moment},{way},{born},{sex},{locality}" for way, moment in moves]


def with_crossings(project, *itineraries):
    lines = [line for own in itineraries for line in own]
    return project.source("crossings", [CROSSINGS, *lines]).source("localities", LOCALITIES)
