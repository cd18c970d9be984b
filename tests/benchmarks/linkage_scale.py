"""Probabilistic linkage of synthetic Cyrillic and romanised registers under a 4 GB limit: the time
of a build at two sizes, and its accuracy.

python tests/benchmarks/linkage_scale.py [RECORDS ...]
"""

import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import splink  # noqa: F401 - so that the first build does not pay for the import

import popest
from linkage_support import accuracy, perfect_estimate
from synthetic_registers import CONFIG, write_registers


def run(records):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        truth = write_registers(folder, round(records / 1.1))
        (folder / "popest.toml").write_text(CONFIG + '[resources]\nmemory_limit = "4GB"\n')
        started = time.perf_counter()
        popest.build(folder)
        seconds = time.perf_counter() - started
        found, perfect = accuracy(folder, truth), perfect_estimate(truth)
        with popest.connect(folder) as db:
            [(size, corrected, lower, upper, false, missed)] = db.execute(
                "SELECT estimate, corrected, ci_lower, ci_upper, expected_false, expected_missed "
                "FROM marts.population_size_linkage, marts.linkage_error WHERE setting = 'chosen'"
            ).fetchall()
    print(
        f"{len(truth):,} records: {seconds:.1f} s, F1 {found.f1:.4f}; false links "
        f"{found.false_links} (expected {false:.0f}), missed {found.missed_links} "
        f"(expected {missed:.0f}); against perfect linkage, the size is {size / perfect - 1:+.2%}, "
        f"and corrected {corrected / perfect - 1:+.2%} "
        f"({lower / perfect - 1:+.2%} to {upper / perfect - 1:+.2%})"
    )
    return seconds


def main(sizes):
    first, *_, last = [run(records) for records in sizes]
    print(f"{sizes[-1] / sizes[0]:.0f} times the records take {last / first:.1f} times as long")


if __name__ == "__main__":
    main([*map(int, sys.argv[1:])] or [100_000, 1_000_000])
