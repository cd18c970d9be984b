"""Building small projects from literal rows, and reading the results."""

import subprocess
import sys
from textwrap import dedent

import popest


def records(connection, query, parameters=None):
    """A query's rows as dictionaries."""
    cursor = connection.execute(query, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def run_cli(*arguments, cwd=None, env=None):
    command = [sys.executable, "-m", "popest", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True, check=False)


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
        self._sources[name] = f'[sources.{name}]\npath = "{name}.csv"\n{dedent(settings)}\n'
        return self

    def configure(self, config):
        text = "\n".join([*self._sources.values(), dedent(config)])
        (self.folder / "popest.toml").write_text(text, encoding="utf-8")
        return self

    def build(self, config=None, **options):
        if config is not None:
            self.configure(config)
        self.warnings = "\n".join(popest.build(self.folder, **options).warnings)
        return self

    def rows(self, query):
        with popest.connect(self.warehouse) as connection:
            return connection.execute(query).fetchall()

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
