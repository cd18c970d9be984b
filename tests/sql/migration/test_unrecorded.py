"""Unrecorded crossings. The truth is the same synthetic travellers with no crossing lost."""

from collections import Counter

import numpy as np
import pytest

from popest.publishing.publish import publish_project
from popest.report.document import write_report
from support import MIGRATION, Project, itinerary, with_crossings
from travellers import draw_border, flows, with_border

pytestmark = pytest.mark.xdist_group("unrecorded")

CONFIG = "[migration]\nyears = [2019]\nsensitivity_days = []\n"
CORRECT = "correct_unrecorded = true\n"
BASE = [
    "sex,age,population",
    *(f"{sex},{age},1000" for sex in "FM" for age in range(101)),
]


@pytest.fixture(scope="module")
def border():
    return draw_border(30_000, 1)


@pytest.fixture(scope="module")
def complete(border, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("complete"))
    return with_border(project, border, has_times=False).build(CONFIG)


@pytest.fixture(scope="module")
def corrected(border, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("corrected")).source("base_population", BASE)
    with_border(project, border.losing(0.01, 0.03))
    return project.build(CONFIG + CORRECT + "[accounts]\nbase_year = 2019")


def assert_near(found, truth, share):
    flow = (truth[0][0] + truth[1][0]) / 2
    for (estimate, lower, upper), (true, _, _) in zip(found, truth, strict=True):
        assert lower < true < upper
        assert abs(estimate - true) < share * flow
        assert upper - lower < 0.2 * flow


def test_the_shares_of_a_worked_example(project):
    """Each run of three shows a recorded crossing, and each gap a missing one."""
    steps = ["out 2019-01-05", "in 2019-01-09", "out 2019-02-01", "out 2019-03-01"]
    steps += ["in 2019-03-05", "out 2019-04-01", "in 2020-01-05", "in 2020-02-05"]
    # These show no loss: a double scan, an excluded locality, and an id that stands for many.
    others = [
        itinerary("out 2019-05-01 10:00:00", "out 2019-05-01 10:00:20", person="twice"),
        itinerary("out 2019-05-01", "out 2019-05-09", person="excluded", locality="9801"),
        itinerary(*(f"in 2019-05-{day:02}" for day in range(1, 12)), person="many"),
    ]
    with_crossings(project, itinerary(*steps), *others)
    project.build(MIGRATION + "max_yearly_crossings = 10")
    assert project.rows("FROM migration.unrecorded_shares ORDER BY ALL") == [
        (2019, "in", 1, 2, pytest.approx(1 / 3)),
        (2020, "out", 1, 1, 0.5),
    ]
    assert project.quality("entries", "unrecorded_share", 2019) == pytest.approx(1 / 3)


def test_complete_records_show_no_loss_even_without_times(complete, border):
    days = Counter(zip(border.person, border.day.astype(int), strict=True))
    assert sum(count > 1 for count in days.values()) > 1000
    assert complete.value("SELECT sum(missing) FROM migration.unrecorded_shares") == 0
    assert complete.codes == ()
    assert complete.rows("FROM marts.migration_correction") == []


def test_the_shares_are_those_that_were_lost(corrected):
    for subject, share in (("entries", 0.01), ("exits", 0.03)):
        assert corrected.quality(subject, "unrecorded_share", 2019) == pytest.approx(share, 0.15)


def test_the_warning_says_how_far_off_a_figure_is(project, border, complete, corrected):
    with_border(project, border.losing(0.01, 0.03)).build(CONFIG)
    assert project.codes == ("crossings_are_recorded",)
    error = flows(project)[0][0] - flows(complete)[0][0]
    said = project.warnings.split("figure = immigrants, too_high_by_about = ")[1].split(",")[0]
    assert int(said) == pytest.approx(error, rel=0.3)
    assert "figure = net_migration" in project.warnings
    recorded = dict(corrected.rows("SELECT measure, recorded FROM marts.migration_correction"))
    assert [recorded[name] for name in ("immigrants", "emigrants", "net_migration")] == [
        figure for figure, _, _ in flows(project)
    ]


def test_the_correction_finds_the_true_flows(corrected, complete):
    assert_near(flows(corrected), flows(complete), 0.03)
    assert "crossings_are_recorded" not in corrected.codes


def test_every_mart_has_the_corrected_flows(corrected):
    (immigrants, *_), _, net = flows(corrected)
    for mart in ("migration_flows", "migration_by_month", "migration_by_age", "population_balance"):
        total = corrected.value(f"SELECT sum(immigrants) FROM marts.{mart}")
        assert total == pytest.approx(immigrants)
    assert corrected.value("SELECT min(immigrants) FROM marts.migration_flows") >= 0
    assert corrected.value(
        "SELECT [population, population_lower, population_upper] FROM marts.population_totals "
        "WHERE year = 2020"
    ) == pytest.approx(np.add(net, 202_000))
    assert corrected.value(
        "SELECT [corrected, ci_lower, ci_upper] FROM marts.migration_correction "
        "WHERE measure = 'net_migration'"
    ) == pytest.approx(net)


def test_a_rounded_publication_has_one_corrected_figure(corrected, tmp_path, monkeypatch):
    monkeypatch.setenv("POPEST_SECRET", "a secret that only the tests use")
    published = Project(tmp_path)
    publish_project(corrected.folder, str(published.warehouse), disclosure_control=True)
    found = published.rows(
        "SELECT recorded % 3, [corrected, ci_lower, ci_upper] FROM marts.migration_correction "
        "ORDER BY list_position(['immigrants', 'emigrants'], measure)"
    )
    assert found == [(0, figure) for figure in flows(published)]


def test_the_report_shows_the_correction_and_its_limits(corrected):
    page = write_report(corrected.folder).path.read_text(encoding="utf-8")
    _, lower, upper = flows(corrected)[0]
    assert "Migrants as recorded, and as corrected" in page
    assert page.count(f"{lower:,.0f} to {upper:,.0f}") == 2
    assert "From records, with no interval" not in page


def test_the_twelve_sixteen_rule_and_a_provisional_year_are_corrected_too(project, border):
    config = CONFIG.replace("2019", "2019, 2021") + 'rule = "12/16"\n'
    with_border(project, border).build(config)
    final, provisional = flows(project), flows(project, 2021)
    with_border(project, border.losing(0.01, 0.03)).build(config + CORRECT)
    assert_near(flows(project), final, 0.03)
    # Its probabilities already allow for false candidates. To correct for them again takes a fifth.
    for found, complete in zip(flows(project, 2021)[:2], provisional, strict=False):
        assert found[0] == pytest.approx(complete[0], rel=0.08)
        assert found[2] - found[1] > complete[2] - complete[1]


def test_one_gap_neither_wipes_out_a_flow_nor_passes_in_silence(project):
    leavers = [itinerary("out 2019-03-01", person=n) for n in range(50)]
    tourists = [itinerary("in 2019-03-01", "out 2019-03-05", person=-n) for n in range(1, 200)]
    with_crossings(project, *leavers, *tourists, itinerary("out 2019-01-01", "out 2019-01-09"))
    project.build(MIGRATION + CORRECT)
    assert "unrecorded_shares_are_small" in project.codes
    assert flows(project)[1][0] > 25


def test_day_trippers_who_pass_for_migrants_bring_a_warning(project):
    steps = [f"{way} 2019-{month:02}-15" for month in range(1, 13) for way in ("out", "in")]
    trippers = [itinerary(*steps[: 24 - n % 2], person=n) for n in range(10)]
    with_crossings(project, *trippers, itinerary("out 2019-01-01", "out 2019-01-09")).build(
        MIGRATION
    )
    assert "migrants_are_not_day_trippers" in project.codes


def test_ties_are_counted_whether_or_not_their_person_is_shortlisted(complete, border):
    is_in_year = (border.day >= 730) & (border.day < 1095)
    entries, crossings = Counter(), Counter()
    for person, day, is_entry in zip(
        *(
            values[is_in_year]
            for values in (border.person, border.day.astype(int), border.is_entry)
        ),
        strict=True,
    ):
        entries[person, day] += 1 if is_entry else -1
        crossings[person, day] += 1
    dropped = sum(count - (entries[key] != 0) for key, count in crossings.items())
    assert complete.quality("crossings", "dropped_as_ties", 2019) == dropped > 0
