"""Pairwise accuracy of probabilistic linkage, with its defaults, on the four reference sets.

python tests/benchmarks/linkage_accuracy.py [REFERENCE_FOLDER]
"""

import os
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import popest
from linkage_support import REFERENCE_SETS, accuracy, write_reference_project

DEFAULT = os.environ.get("POPEST_REFERENCE", Path(__file__).parents[3] / "shared" / "reference")


def main(reference=DEFAULT):
    for name, chosen in REFERENCE_SETS.items():
        with tempfile.TemporaryDirectory() as folder:
            truth = write_reference_project(Path(folder), Path(reference), name)
            popest.build(folder)
            found = accuracy(Path(folder), truth)
            with popest.connect(folder) as db:
                [(false, missed)] = db.execute(
                    "SELECT expected_false, expected_missed FROM marts.linkage_error "
                    "WHERE setting = 'chosen'"
                ).fetchall()
        print(
            f"{name}: precision {found.precision:.4f}, recall {found.recall:.4f}, "
            f"F1 {found.f1:.4f} against a target of {chosen.target}; "
            f"false links {found.false_links} (expected {false:.0f}), "
            f"missed {found.missed_links} (expected {missed:.0f})"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
