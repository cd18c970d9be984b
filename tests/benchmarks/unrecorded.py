"""Migrants under faults in the border's records, against those of the same synthetic travellers
with no fault.

python tests/benchmarks/unrecorded.py [SEEDS] [--rule 12/16] [--year 2021] [--only PATTERN]

Errors are shares of the mean true flow. `covers` counts the intervals that hold the truth, and
`warns` the builds with a warning of that fault.
"""

import argparse
import logging
import re
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))

from support import Project
from travellers import draw_border, flows, with_border

PERSONS = 60_000
CORRECT, JOIN = "correct_unrecorded = true", "join_documents = true"
WARNINGS = {"crossings_are_recorded", "persons_have_one_id", "unrecorded_shares_are_small"}


def at_silent_post(border, seed, loyalty):
    """One post in ten records nothing. `loyalty` is the share of crossings at the usual post."""
    random, size = np.random.default_rng([seed, 3]), len(border.day)
    usual = random.integers(10, size=PERSONS)[border.person]
    posts = np.where(random.random(size) < loyalty, usual, random.integers(10, size=size))
    return border.without(posts == 0)


def cases(border, seed, year):
    """Each case's name, its records, how they are written, and the settings that are tried."""
    uneven, second = border.losing(0.01, 0.03, seed), border.with_second_passports(seed=seed)
    draws = np.random.default_rng([seed, 4]).random(len(border.day))
    visitors_lost = (border.kind == "one-time visitor") & ~border.is_entry & (draws < 0.05)
    yield "No fault, dates alone", border, {"has_times": False}, [""]
    yield "0.1% unrecorded", border.losing(0.001, 0.001, seed), {}, [""]
    yield "2% unrecorded", border.losing(0.02, 0.02, seed), {}, ["", CORRECT, JOIN]
    yield "1% of entries, 3% of exits", uneven, {}, ["", CORRECT]
    yield "The same, dates alone", uneven, {"has_times": False}, [CORRECT]
    yield "5% unrecorded", border.losing(0.05, 0.05, seed), {}, ["", CORRECT]
    late = border.without((border.day >= 365.25 * (year - 2017)) & (draws < 0.02))
    yield "2%, from the year's start only", late, {}, ["", CORRECT]
    yield "A silent post, always used", at_silent_post(border, seed, 1), {}, ["", CORRECT]
    yield "A silent post, mostly used", at_silent_post(border, seed, 0.95), {}, ["", CORRECT]
    yield "5% of one-time visitors' exits", border.without(visitors_lost), {}, ["", CORRECT]
    yield "Second passports", second, {}, ["", JOIN]
    yield "The same, with aliases", second, {"has_aliases": True}, [""]
    both = second.losing(0.02, 0.02, seed)
    yield "Second passports and 2% unrecorded", both, {}, ["", f"{JOIN}\n{CORRECT}"]


def build(border, year, settings, **options):
    with tempfile.TemporaryDirectory() as folder:
        project = with_border(Project(Path(folder)), border, **options).build(settings)
        return np.array(flows(project, year)), bool(WARNINGS & set(project.codes))


def main(seeds, rule, year, only):
    config = f'[migration]\nyears = [{year}]\nrule = "{rule}"\nsensitivity_days = []\n'
    results = defaultdict(list)
    for seed in range(1, seeds + 1):
        border = draw_border(PERSONS, seed)
        truth = build(border, year, config)[0][:, 0]
        for name, faulty, options, tried in cases(border, seed, year):
            for settings in tried:
                if not re.search(only, f"{name} {settings}"):
                    continue
                found, warns = build(faulty, year, config + settings, **options)
                errors = (found[:, 0] - truth) / truth[:2].mean()
                covers = (found[:, 1] <= truth) & (truth <= found[:, 2])
                results[name, " ".join(settings.split()[::3])].append([*errors, *covers, warns])
    print(f"{'':70}{'Mean error: in, out, net':>26}{'Worst':>8}{'Covers':>9}{'Warns':>8}")
    for (name, settings), rows in results.items():
        errors, covers, warns = np.split(np.array(rows), [3, 6], axis=1)
        means = "".join(f"{mean:+8.1%}" for mean in errors.mean(axis=0))
        print(
            f"{name:36}{settings:36}{means}{abs(errors).max():8.1%}"
            f"{covers.sum():6.0f}/{covers.size}{warns.sum():5.0f}/{seeds}"
        )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, nargs="?", default=10)
    parser.add_argument("--rule", default="9/12")
    parser.add_argument("--year", type=int, default=2019, help="2021 is provisional")
    parser.add_argument("--only", default="", help="a pattern for the cases and their settings")
    main(**vars(parser.parse_args()))
