"""One person under two ids, and two persons whom a hash could confuse."""

import pytest

from popest import DataError
from support import MIGRATION, Project, itinerary, with_crossings
from travellers import draw_border, flows, with_border

pytestmark = pytest.mark.xdist_group("second_passports")

CONFIG = "[migration]\nyears = [2019]\nsensitivity_days = []\n"
JOIN = "join_documents = true\n"
MIGRANTS = "SELECT person_id[2:], flow, crossed_on FROM migration.migrants ORDER BY ALL"
# Apart, c is an emigrant and b an immigrant. Together they took a holiday, and left in June.
CHAINED = [
    itinerary("out 2019-01-05", person="c"),
    itinerary("in 2019-01-15", person="b"),
    itinerary("out 2019-06-01", person="a"),
]


@pytest.fixture(scope="module")
def border():
    return draw_border(20_000, 3).with_second_passports()


@pytest.fixture(scope="module")
def truth(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("truth"))
    return with_border(project, draw_border(20_000, 3)).build(CONFIG + JOIN)


def test_no_one_is_joined_in_complete_records(truth):
    assert truth.rows("FROM migration.joined_documents") == []
    assert truth.codes == ()


def test_aliases_give_exactly_the_truth(project, border, truth):
    with_border(project, border, has_aliases=True).build(CONFIG)
    assert project.rows(MIGRANTS) == truth.rows(MIGRANTS)
    assert project.codes == ()
    is_second = border.is_second_passport
    under_both = set(border.person[is_second]) & set(border.person[~is_second])
    assert project.quality("travellers", "joined_by_aliases") == len(under_both)


def test_the_warning_says_how_many_there_seem_to_be(project, border):
    with_border(project, border).build(CONFIG)
    assert "persons_have_one_id" in project.codes
    holders = border.aliases().count("\n") - 1
    assert 0.6 * holders < project.quality("travellers", "seem_to_have_two_ids") < 1.1 * holders


def test_likely_pairs_are_joined_and_explained(project, border, truth):
    with_border(project, border).build(CONFIG + JOIN)
    for (found, *_), (true, *_) in zip(flows(project)[:2], flows(truth), strict=False):
        assert found == pytest.approx(true, rel=0.1)
    is_right = "(alias[2:] = person_id[2:])::INTEGER"
    assert project.value(f"SELECT avg({is_right}) FROM migration.joined_documents") > 0.9
    alias = project.value(
        "SELECT min(alias) FROM migration.joined_documents SEMI JOIN migration.migrants "
        f"USING (person_id) WHERE {is_right} = 1 AND gaps_closed > 3"
    )
    shown = project.rows(f"SELECT DISTINCT recorded_as, joined_by FROM explain_migrant('{alias}')")
    assert (alias, "join_documents") in shown


def test_lost_crossings_are_not_taken_for_second_passports(project):
    with_border(project, draw_border(12_000, 4).losing(0.03, 0.03)).build(CONFIG)
    assert "crossings_are_recorded" in project.codes
    assert "persons_have_one_id" not in project.codes


def test_a_chain_of_aliases_is_followed(project):
    rows = ["alias,person_id", "c,b", "b,a", "c,a", "c,b", "a,a", "never,seen"]
    with_crossings(project, *CHAINED).source("aliases", rows).build(MIGRATION)
    assert project.rows("SELECT person_id, flow, month(crossed_on) FROM migration.migrants") == [
        ("a", "emigration", 6)
    ]
    for person in "ac":
        assert project.rows(f"SELECT recorded_as, joined_by FROM explain_migrant('{person}')") == [
            ("c", "aliases"),
            ("b", "aliases"),
            ("a", None),
        ]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (["x,y", "c,b", "c,a"], "one id leads to two persons, aliases = 2, first_rows = 2 3"),
        (["x,y", "a,b", "b,c", "c,a"], "in a circle, aliases = 3, first_rows = 2 3 4"),
    ],
)
def test_aliases_that_contradict_each_other_are_refused(project, rows, said):
    with_crossings(project, *CHAINED).source("aliases", ["alias,person_id", *rows])
    with pytest.raises(DataError, match=said):
        project.build(MIGRATION)


@pytest.mark.parametrize("rows", [["c,B"], [f"{n},0" for n in range(1, 12)]])
def test_aliases_that_join_no_one_or_gather_strangers_bring_a_warning(project, rows):
    strangers = [itinerary("in 2019-03-01", person=n, born=f"{1950 + n}-01-01") for n in range(12)]
    with_crossings(project, *CHAINED, *strangers).source("aliases", ["alias,person_id", *rows])
    project.build(MIGRATION)
    assert "aliases_fit_crossings" in project.codes


def test_crossings_that_cannot_be_searched_bring_a_warning(project):
    with_crossings(project, itinerary("out 2019-03-01", born="")).build(MIGRATION + JOIN)
    assert "documents_are_searched" in project.codes


def test_ids_with_one_hash_stay_two_persons(project, db):
    ids = db.sql(
        "SELECT list(id) FROM (SELECT printf('%08d%08d', range % 300, range // 300) AS id "
        "FROM range(90000)) GROUP BY hash(id) ORDER BY count(*) DESC, 1 LIMIT 1"
    ).fetchall()[0][0]
    leaves, comes = (
        itinerary("out 2019-03-01", person=ids[0]),
        itinerary("in 2019-03-05", person=ids[1]),
    )
    with_crossings(project, leaves, comes).build(MIGRATION)
    assert project.value("SELECT count(*) FROM migration.migrants") == 2
