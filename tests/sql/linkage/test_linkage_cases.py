"""The small projects of tests/cases/linkage. Their persons are invented; see `true_id`."""

import csv
import shutil
from pathlib import Path

import pytest

from support import Project

CASES = Path(__file__).parents[2] / "cases" / "linkage"
EQUAL = "given_name: equal; family_name: equal; birth_date: equal; sex: equal"


def build(name, folder):
    """The project, each link's evidence, and the pairs that were missed or falsely linked."""
    shutil.copytree(CASES / name, folder, dirs_exist_ok=True)
    project = Project(folder).build()
    a, b = (
        {row["true_id"]: row["record_id"] for row in csv.DictReader(text.splitlines())}
        for text in ((folder / file).read_text(encoding="utf-8") for file in ("a.csv", "b.csv"))
    )
    assert project.value("SELECT count(*) FROM linkage.records") == len(a) + len(b)
    links = project.rows("SELECT record_id_1, record_id_2, evidence, is_linked FROM linkage.links")
    linked = {(one, other) for one, other, _, is_linked in links if is_linked}
    true = {(a[person], b[person]) for person in a.keys() & b.keys()}
    return project, {one: evidence for one, _, evidence, _ in links}, linked ^ true


@pytest.mark.parametrize(
    ("name", "evidence", "warns"),
    [
        ("georgian", EQUAL, False),
        ("armenian", EQUAL, False),
        ("look-alike-letters", EQUAL, False),
        ("name-na", EQUAL, False),
        ("chinese", EQUAL, True),
        ("arabic", EQUAL.replace("equal", "alike in another script", 2), True),
        ("birth-date-in-parts", EQUAL, False),
        ("partial-birth-date", EQUAL.replace("date: equal", "date: the known year agrees"), False),
        ("full-name", "full_name: equal; birth_date: equal; sex: equal", False),
        ("date-formats", "given_name: equal; family_name: equal; sex: equal; born: equal", False),
    ],
    ids=lambda value: value if value in [path.name for path in CASES.iterdir()] else "",
)
def test_every_person_links_and_no_stranger_does(tmp_path, name, evidence, warns):
    project, found, wrong = build(name, tmp_path)
    assert (wrong, found["a1"], found["a2"]) == (set(), evidence, evidence)
    assert set(project.codes) == ({"scripts_can_be_compared"} if warns else set())


def test_initials_and_reordered_names_link_and_nicknames_count_as_missed(tmp_path):
    project, _, wrong = build("given-name-forms", tmp_path)
    assert wrong == {("a3", "b3"), ("a4", "b4")}
    missed = "SELECT expected_missed FROM marts.linkage_error WHERE setting = 'chosen'"
    assert 1.5 < project.value(missed) <= 3  # The two, and the twins who look like them


def test_the_slavic_rules_do_not_apply_to_pinyin(tmp_path):
    project, evidence, wrong = build("pinyin", tmp_path)
    assert wrong == {("a1", "b2")} and "family_name: one letter differs" in evidence["a1"]
    weights = dict(project.rows("SELECT record_id_1, match_weight FROM linkage.links"))
    assert weights["a1"] < weights["a7"]
