"""The demo's estimates, beside the truth or the published figure."""

import csv
import shlex
from pathlib import Path
from typing import TextIO

from popest.cli.results import write_aligned
from popest.connection.warehouse import open_warehouse
from popest.core.resources import SQL
from popest.core.templates import render
from popest.demo.project import TRUTH_FILE

_LABELS = {
    "population": "Population on 1 January",
    "immigrants": "Immigrants",
    "emigrants": "Emigrants",
    "foreigners": "Foreigners, listed or not",
    "irregular": "Irregular population",
    "poland_foreigners": "Foreigners, listed or not (a)",
    "poland_irregular": "Irregular population (b)",
}

# As printed in the two sources that published/README.md names.
_PUBLISHED = {
    ("poland_foreigners", 2015): "507,693",
    ("poland_foreigners", 2016): "743,665",
    ("poland_irregular", 2018): "9,556 (4,322 to 21,917)",
}

_SYNTHETIC_NOTE = """
Quote the robust range. The interval allows only for chance, within one model. The range also
spans the other models that the data cannot rule out.

Migrants are counted as recorded, so they have no interval. They come out high because a
traveller whose first or last crossing went unrecorded looks like a migrant. To correct for
that, set correct_unrecorded = true under [migration] in the demo's popest.toml, and build again.

"""

_NOTES = """
(a) Not a reproduction. Beresewicz, Gudaszewski and Szymkowiak (2019) fitted a table by sex, age,
    citizenship and region, and print only the margins that are fitted here.
(b) Pawlukiewicz's interval is narrower because of an error in the thesis's Hessian.
"""


def write_headlines(folder: Path, report: Path, stream: TextIO) -> None:
    with open_warehouse(folder) as connection:
        rows = connection.execute(render(SQL / "_demo" / "headlines.sql")).fetchall()
    figures = {(figure, year): values for figure, year, *values in rows}
    with (folder / TRUTH_FILE).open(encoding="utf-8") as file:
        truth = {
            (row["figure"], int(row["year"])): int(row["truth"]) for row in csv.DictReader(file)
        }

    def cells(key: tuple[str, int]) -> list[str]:
        estimate, *limits = figures[key]
        robust, interval = (
            "" if lower is None else f"{lower:,.0f} to {upper:,.0f}"
            for lower, upper in (limits[:2], limits[2:])
        )
        return [_LABELS[key[0]], str(key[1]), robust, f"{estimate:,.0f}", interval]

    columns = ["Year", "Robust range", "Estimate", "95% interval"]
    synthetic = [
        [*cells(key), f"{truth[key]:,}", f"{figures[key][0] / truth[key] - 1:+.1%}"]
        for key in sorted(truth, key=lambda key: (list(_LABELS).index(key[0]), key[1]))
    ]
    headers = ["Synthetic country", *columns, "Truth", "Error"]
    write_aligned(headers, synthetic, [False, *[True] * 6], stream)
    stream.write(_SYNTHETIC_NOTE)
    real = [[*cells(key), published] for key, published in _PUBLISHED.items()]
    write_aligned(
        ["Poland, real tables", *columns, "Published"], real, [False, *[True] * 5], stream
    )
    stream.write(_NOTES)
    query = f'popest sql -p {shlex.quote(str(folder))} "FROM marts.population_size"'
    stream.write(f"\nNext: open {report}, or run {query}\n")
