"""999 bootstrap replicates of Poland's 2018 model, against 100 cold fits by scipy.

The replicates are timed as a whole query: reading, the fit, the influence refits and the results.
Where POPEST_REFERENCE names the reference data, the panel of 2019 to 2024 is timed as well.
"""

import os
from pathlib import Path
from timeit import repeat

import numpy as np
from gamma_poisson_tables import ALPHA, APPREHENDED, PATH, POLICE, REGISTERED
from scipy.optimize import minimize
from scipy.special import gammaln

import popest

DESIGN = np.log([REGISTERED, POLICE / REGISTERED]).T


def loss(theta):
    m, eta, phi = APPREHENDED, DESIGN @ theta[:2], np.exp(theta[2])
    terms = gammaln(m + phi) - gammaln(phi) + m * eta + phi * theta[2]
    return -(terms - (m + phi) * np.log(np.exp(eta) + phi)).sum()


def cold_fits():
    """scipy's default method, from the least-squares start that popest uses too."""
    for _ in range(100):
        slopes, squares, *_ = np.linalg.lstsq(DESIGN, np.log(APPREHENDED / REGISTERED))
        start = [1 + slopes[0], slopes[1], -np.log(squares[0] / (len(DESIGN) - 2))]
        assert abs(minimize(loss, start).x[0] - ALPHA) < 1e-4


def best_time(job):
    return min(repeat(job, number=1, repeat=5))


def main():
    db = popest.connect()

    def time_query(query):
        return best_time(lambda: db.execute(query).fetchall())

    baseline = best_time(cold_fits)
    print(f"100 cold fits by scipy.optimize.minimize: {baseline:.3f} s")
    for resample in ("parametric", "countries"):
        took = time_query(
            f"FROM gamma_poisson('{PATH}', bootstrap := 999, resample := '{resample}')"
        )
        print(f"999 replicates, {resample}: {took:.3f} s, {took / baseline:.2f} of the baseline")

    if "POPEST_REFERENCE" in os.environ:
        db.execute(
            "CREATE TABLE panel AS SELECT * REPLACE (country_code AS country), "
            "if(country_code = 'UKR', year::VARCHAR, 'no') AS ukraine FROM read_csv(?)",
            [str(Path(os.environ["POPEST_REFERENCE"], "irregular", "poland_2019_2024.csv"))],
        )
        took = time_query(
            "FROM gamma_poisson('panel', likelihood := 'poisson', gamma := 'estimate', "
            "alpha_by := ['year', 'ukraine', 'sex'], beta_by := ['year'], "
            "bootstrap := 199, resample := 'countries')"
        )
        print(f"199 replicates of the panel: {took:.3f} s, {took / baseline:.2f} of the baseline")


if __name__ == "__main__":
    main()
