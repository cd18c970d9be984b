"""The default search and interval for ten synthetic lists with two covariates: 6,144 cells.

python tests/benchmarks/loglinear_ten_lists.py
"""

import time

import numpy as np
import pandas as pd

import popest

SIZE = 100_000
LISTS = list("abcdefghij")


def main():
    random = np.random.default_rng(1)
    sex, area = random.integers(2, size=SIZE), random.integers(3, size=SIZE)
    on = random.random((SIZE, len(LISTS))) < 0.06 + 0.04 * np.outer(sex, np.arange(len(LISTS)) < 3)
    persons = pd.DataFrame(on.astype(int), columns=LISTS).assign(sex=sex, area=area)
    with popest.connect() as db:
        db.register("cells", persons[on.any(axis=1)].value_counts().reset_index())
        for model in ("two_way", "stepwise"):
            started, cpu = time.perf_counter(), time.process_time()
            size, lower, upper = db.execute(f"""
                SELECT estimate, ci_lower, ci_upper
                FROM loglinear('cells', {LISTS}, covariates := ['sex', 'area'], model := '{model}')
            """).fetchone()
            print(
                f"{model}: {size:,.0f} ({lower:,.0f} to {upper:,.0f}) of {SIZE:,}, in "
                f"{time.perf_counter() - started:.0f} s ({time.process_time() - cpu:.0f} s of CPU)"
            )


if __name__ == "__main__":
    main()
