import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oracle
from support import with_crossings

LOCALITIES = {"0101": False, "0102": False, "0201": False, "9801": True}
PERIOD = "[migration]\nyears = [2019, 2020]\ndata_from = 2018-01-01\ndata_through = 2021-12-31\n"


def classify(project, crossings, config):
    lines = [
        f"{c.person_id},{c.crossed_at},{c.direction},1990-01-01,F,{c.locality_id}"
        for c in crossings
    ]
    with_crossings(project, lines).build(config)
    return (
        project.rows(
            "SELECT year, person_id, flow, crossed_on FROM migration.migrants ORDER BY ALL"
        ),
        project.rows("SELECT year, person_id, reason FROM migration.excluded_persons ORDER BY ALL"),
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_nine_twelve_agrees_with_counting_each_day(project, seed):
    crossings = oracle.random_crossings(random.Random(seed), 2000)
    expected = oracle.nine_twelve(crossings, [2019, 2020], LOCALITIES)
    assert min(map(len, expected)) > 200
    assert classify(project, crossings, PERIOD) == expected
    assert project.value(
        "SELECT sum(immigrants + emigrants) FROM marts.migration_flows"
    ) == pytest.approx(len(expected[0]))


@settings(max_examples=8)
@given(st.integers(0, 10**6), st.integers(1, 365), st.floats(0.05, 1), st.integers(0, 200))
def test_any_window_and_threshold_agree_with_counting_each_day(
    project, seed, window, share, max_imputed
):
    threshold = max(round(window * share), 1)
    crossings = oracle.random_crossings(random.Random(seed), 150)
    options = (
        f"window_days = {window}\nthreshold_days = {threshold}\nmax_imputed_days = {max_imputed}"
    )
    assert classify(project, crossings, PERIOD + options) == oracle.nine_twelve(
        crossings, [2019, 2020], LOCALITIES, window, threshold, max_imputed
    )
