import io
import random
from datetime import date, datetime, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oracle
from popest.cli.explain import explain
from support import itinerary, with_crossings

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


def test_nine_twelve_agrees_with_counting_each_day(project):
    crossings = oracle.random_crossings(random.Random(1), 2500)
    expected = oracle.nine_twelve(crossings, [2019, 2020], LOCALITIES)
    assert min(map(len, expected)) > 200
    assert classify(project, crossings, PERIOD + "sensitivity_days = []") == expected
    assert project.value(
        "SELECT sum(immigrants + emigrants) FROM marts.migration_flows"
    ) == pytest.approx(len(expected[0]))


@settings(max_examples=5)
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


def test_twelve_sixteen_agrees_with_counting_each_day(project):
    crossings = oracle.random_crossings(random.Random(3), 2000)
    expected = oracle.twelve_sixteen(crossings, [2018, 2019, 2020], LOCALITIES)
    assert min(map(len, expected)) > 200
    config = PERIOD.replace("[2019", "[2018, 2019").replace("2021-12-31", "2022-06-30")
    assert (
        classify(project, crossings, config + 'rule = "12/16"\nsensitivity_days = []') == expected
    )


RULES = {"9/12": (oracle.nine_twelve, [245, 305]), "12/16": (oracle.twelve_sixteen, [300, 420])}


@pytest.mark.parametrize("rule", RULES)
def test_each_threshold_of_the_sensitivity_table_agrees(project, rule):
    slowly, thresholds = RULES[rule]
    crossings = oracle.random_crossings(random.Random(5), 600)
    options = f'rule = "{rule}"\nsensitivity_days = {thresholds}'
    classify(project, crossings, PERIOD.replace("2021-12-31", "2022-06-30") + options)
    for threshold in thresholds:
        migrants, _ = slowly(crossings, [2019, 2020], LOCALITIES, threshold=threshold)
        assert project.rows(
            "SELECT sum(immigrants), sum(emigrants) FROM marts.migration_sensitivity "
            f"WHERE threshold_days = {threshold}"
        ) == [tuple(sum(m[2] == flow for m in migrants) for flow in ("immigration", "emigration"))]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("as_of", [date(2020, 9, 30), date(2021, 3, 31)])
def test_the_certain_and_the_undecided_bound_every_future(project, rule, as_of):
    """The futures tried are to stay put, or to change sides, for good or for a while."""
    crossings = oracle.random_crossings(random.Random(6), 300, date(2019, 1, 1), as_of)
    crossings = [c._replace(locality_id="") for c in crossings]
    config = f'[migration]\nyears = [2020]\nrule = "{rule}"\ndata_from = 2019-01-01\n'
    certain, _ = classify(project, crossings, config + f"data_through = {as_of}")
    undecided = project.rows(
        "SELECT person_id, direction FROM migration.explanations WHERE verdict = 'undecided'"
    )
    possible = {(person, oracle.flow(way == "in")) for person, way in undecided}
    possible |= {(person, flow) for _, person, flow, _ in certain}

    outcomes = []
    for delays in ([], [1], [31], [61], [91], [1, 31], [1, 91], [1, 123]):
        future = list(crossings)
        for person, own in oracle.by_person(crossings).items():
            for _, is_inside in oracle.net_crossings(own)[-1:]:
                for delay, way in zip(
                    delays, ["out", "in"][:: 1 if is_inside else -1], strict=False
                ):
                    moment = datetime.combine(as_of + timedelta(delay), time())
                    future.append(oracle.Crossing(person, moment, way))
        seen = {c.person_id for c in crossings if c.crossed_at.year == 2020}
        migrants, _ = RULES[rule][0](future, [2020], LOCALITIES)
        outcomes.append({(p, flow) for _, p, flow, day in migrants if day <= as_of and p in seen})
    assert undecided
    assert certain or as_of.year == 2020  # By September, no move of that year can be certain
    assert {(person, flow) for _, person, flow, _ in certain} <= set.intersection(*outcomes)
    assert set.union(*outcomes) <= possible
    assert len(set.union(*outcomes)) >= 0.95 * len(possible)


@pytest.mark.parametrize(
    ("rule", "model", "edits", "changed"),
    [
        ("9/12", "rule_9_12", {"275": "182", ">=": ">"}, {"threshold": 183}),
        # The sensitivity table has 260 too, and no one may count twice
        ("9/12", "rule_9_12", {"275": "260"}, {"threshold": 260}),
        ("9/12", "gap_limit", {"91": "45"}, {"max_imputed": 45}),
        ("12/16", "rule_12_16", {"365": "273", ">=": ">"}, {"threshold": 274}),
    ],
)
def test_the_migrants_follow_an_edited_copy_of_a_rule(project, rule, model, edits, changed):
    crossings = oracle.random_crossings(random.Random(8), 300)
    config = PERIOD.replace("2021-12-31", "2022-06-30") + f'rule = "{rule}"'
    with_crossings(project, itinerary("out 2019-03-01")).configure(config)
    shown = io.StringIO()
    explain(project.folder, f"migration.{model}", shown)
    edited = shown.getvalue()
    for old, new in edits.items():
        edited = edited.replace(old, new)
    project.write(f"sql/migration/{model}.sql", f"-- Replaces: popest\n{edited}")

    slowly, _ = RULES[rule]
    expected = slowly(crossings, [2019, 2020], LOCALITIES, **changed)
    assert expected != slowly(crossings, [2019, 2020], LOCALITIES)
    assert classify(project, crossings, config) == expected
    for counted in (
        "sum(immigrants + emigrants) FROM marts.migration_totals",
        "sum(immigrants_upper + emigrants_upper) FROM marts.migration_totals",
        "sum(immigrants + emigrants) FROM marts.migration_sensitivity WHERE is_published",
        "count(*) FROM migration.explanations WHERE verdict IN ('immigration', 'emigration')",
    ):
        assert project.value(f"SELECT {counted}") == pytest.approx(len(expected[0]))
    # An old threshold would show as one that no one reaches.
    assert project.value("SELECT min(emigrants) FROM marts.migration_sensitivity") > 0


def test_the_shortlist_changes_no_figure(project):
    crossings = oracle.random_crossings(random.Random(7), 3000)
    tables = ["marts.data_quality", "marts.migration_backtest", "marts.migration_totals"]
    results = []
    for whom in ("migrants", "everyone"):
        classify(project, crossings, PERIOD + f'backtest_months = [0, 6]\nexplain = "{whom}"')
        results.append([row for table in tables for row in project.rows(f"FROM {table}")])
    assert results[0] == [pytest.approx(row) for row in results[1]]


def test_every_verdict_of_migrbc(project, reference):
    path = reference / "migration" / "rule_12_16.csv"
    project.build(
        f"""
        [sources.crossings]
        path = '{path}'

        [migration]
        rule = "12/16"
        years = {list(range(2000, 2031))}
        data_from = 2000-01-01
        data_through = 2033-01-01
        """
    )
    expected = project.rows(
        "SELECT person_id, direction = 'in', crossed_at::DATE "
        f"FROM read_csv('{path}', types = {{person_id: 'TEXT'}}) "
        "WHERE expected_migration = 1 ORDER BY ALL"
    )
    assert len(expected) > 100
    assert expected == project.rows(
        "SELECT person_id, flow = 'immigration', crossed_on FROM migration.migrants ORDER BY ALL"
    )
