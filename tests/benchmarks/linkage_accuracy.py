"""Probabilistic linkage of outside sets, with its defaults: its F1, and its corrected size.

python tests/benchmarks/linkage_accuracy.py [f1] [sizes] [--fetched FOLDER] [--cuts 5] [--sets ...]

FOLDER is that of fetch_linkage_sets.py. The defaults were chosen on half 0 of each set's persons,
so half 1 is the fair test.
"""

import argparse
import logging
import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from splink_baseline import splink_persons

import popest
from linkage_support import (
    FETCHED_SETS,
    REFERENCE_SETS,
    SETS,
    accuracy,
    accuracy_of,
    perfect_estimate,
    write_reference_project,
)

REFERENCE = os.environ.get("POPEST_REFERENCE", Path(__file__).parents[3] / "shared" / "reference")


@contextmanager
def built(data, name, **options):
    with tempfile.TemporaryDirectory() as folder:
        truth = write_reference_project(Path(folder), data, name, **options)
        popest.build(folder)
        yield Path(folder), truth


def f1(data, name):
    # pseudopeople's census has some persons twice, so two registers are cut from it.
    cut = 1 if name == "pseudopeople" else None
    with built(data, name, half=1, cut=cut) as (folder, truth):
        held_out = accuracy(folder, truth).f1
    with built(data, name, cut=cut) as (folder, truth), popest.connect(folder) as db:
        found = accuracy(folder, truth)
        [(missed, false)] = db.sql(
            "SELECT sum(missed), sum(false_links) FROM marts.missed_links"
        ).fetchall()
        splink = max(accuracy_of(persons, truth).f1 for persons in splink_persons(folder))
    print(
        f"{name}: F1 {held_out:.4f} on half 1, and {found.f1:.4f} on the whole (precision "
        f"{found.precision:.4f}, recall {found.recall:.4f}); Splink {splink:.4f}; false links "
        f"{found.false_links} ({false:.0f}), missed {found.missed_links} ({missed:.0f})",
        flush=True,
    )


def sizes(data, name, cuts):
    """Errors in per cent of the size under perfect linkage, on cuts of half 1."""
    for with_others in [True, False] if SETS[name].others else [False]:
        errors, held = [], 0
        for cut in range(2, cuts + 2):
            with (
                built(data, name, half=1, cut=cut, with_others=with_others) as (folder, truth),
                popest.connect(folder) as db,
            ):
                [row] = db.sql(
                    "SELECT estimate, corrected, ci_lower, ci_upper "
                    "FROM marts.population_size_linkage"
                ).fetchall()
            errors.append([100 * (value / perfect_estimate(truth) - 1) for value in row])
            held += errors[-1][2] <= 0 <= errors[-1][3]
        plain, corrected, lower, upper = zip(*errors, strict=True)
        print(
            f"{name}, {'with' if with_others else 'no'} address: estimate {min(plain):+.1f} to "
            f"{max(plain):+.1f}; corrected {' '.join(f'{error:+.1f}' for error in corrected)}; "
            f"the interval holds {held} of {cuts}, of width {(sum(upper) - sum(lower)) / cuts:.1f}",
            flush=True,
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["f1", "sizes"])
    parser.add_argument("--fetched", type=Path)
    parser.add_argument("--cuts", type=int, default=5)
    parser.add_argument("--sets", nargs="*", default=SETS)
    given = parser.parse_args()
    logging.getLogger("popest").setLevel(logging.ERROR)
    folders = dict.fromkeys(REFERENCE_SETS, Path(REFERENCE) / "linkage")
    folders |= dict.fromkeys(FETCHED_SETS, given.fetched) if given.fetched else {}
    for part in given.parts:
        for name in filter(folders.get, given.sets):
            f1(folders[name], name) if part == "f1" else sizes(folders[name], name, given.cuts)


if __name__ == "__main__":
    main()
