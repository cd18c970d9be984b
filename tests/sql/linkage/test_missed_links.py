"""Measuring the missed links, and correcting an estimate for them."""

import csv
import random
from collections import Counter

import pytest
from pytest import approx
from python_calamine import CalamineWorkbook

from linkage_support import perfect_estimate, write_reference_project
from support import Project, run_cli

REGISTER = 'kind = "register"'
HEADER = "record_id,national_id,given_name,family_name,birth_date,sex"
CONFIG = "[linkage]\nprobabilistic = true\ndraws = 2\n"
STUDY = '[loglinear.s]\nmodel = "independence"\nbootstrap = 0\n'
SIZE = "SELECT estimate, corrected, ci_lower, ci_upper FROM marts.population_size_linkage"
MISSED = "SELECT measured_by, missed_lower, missed, missed_upper FROM marts.missed_links"


def persons(count, draw):
    def word():
        return "".join(draw.choice("bdklmnprstv") + draw.choice("aeiou") for _ in range(4))

    for _ in range(count):
        born = f"{draw.randint(1940, 2000)}-{draw.randint(1, 12):02}-{draw.randint(2, 28):02}"
        yield [word(), word(), born, draw.choice("FM")]


def with_registers(project, rows):
    for name in sorted({row[0][0] for row in rows}):
        own = [",".join(row) for row in rows if row[0][0] == name]
        project.source(name, [HEADER, *own], REGISTER)
    return project


def hidden_links(with_ids):
    """Of 1,000 persons in both registers, 200 look wholly unlike; 500 more are in each alone."""
    draw, rows = random.Random(1), []
    for n, (person, other) in enumerate(zip(persons(2000, draw), persons(2000, draw), strict=True)):
        national_id = str(n + 1) if with_ids and n % 2 else ""
        rows += [[f"a{n}", national_id, *person]] * (n < 1500)
        rows += [[f"b{n}", national_id, *(other if n < 200 else person)]] * (not 1000 <= n < 1500)
    return rows


def test_shared_ids_show_the_links_that_nothing_else_does(project):
    with_registers(project, hidden_links(with_ids=True))
    project.build(CONFIG + STUDY + 'registers = ["a", "b"]')
    # The model would miss 100 of the 500 with an id, so it missed 100 where it found 400.
    [(measured_by, lower, missed, upper)] = project.rows(MISSED)
    assert (measured_by, missed) == ("ids", approx(100, abs=1)) and 60 < lower < upper < 140
    [(estimate, corrected, lower, upper)] = project.rows(SIZE)
    assert (estimate, corrected) == approx((1500**2 / 900, 1500**2 / 1000), rel=2e-3)
    assert project.value("SELECT robust_lower FROM marts.population_size") < corrected < upper
    assert "link_errors_move_estimate" in project.codes


def test_a_clerical_search_shows_them_too(project):
    with_registers(project, hidden_links(with_ids=False))
    config = CONFIG + STUDY + 'registers = ["a", "b"]'
    assert project.build(config).rows(MISSED)[0][::2] == ("evidence", approx(0, abs=3))
    result = run_cli("review", "-p", project.folder, "--search", 300)
    assert "Wrote 300 unlinked records" in result.stderr
    book = CalamineWorkbook.from_path(project.folder / "search.xlsx")
    header, *rows = book.get_sheet_by_index(0).to_python()
    assert "its_family_name" in header and {row[0] + row[2] for row in rows} == {"ab"}
    for row in rows:
        row[3] = "Yes" if int(row[1][1:]) < 200 else "no"
    others = [["a", "nobody", "b", "yes"], ["a", "a1", "c", "no"], ["a", "a500", "b", "yes"]]
    project.source("link_searches", "")
    with (project.folder / "link_searches.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([header[:4], *(row[:4] for row in rows), *others])

    [(measured_by, lower, missed, upper)] = project.build(config).rows(MISSED)
    found = sum(row[3] == "Yes" for row in rows)
    assert (measured_by, missed) == ("search", approx(700 * found / 300)) and lower < 200 < upper
    [(_, corrected, lower, upper)] = project.rows(SIZE)
    assert corrected == approx(1500**2 / (800 + missed), rel=2e-3) and lower < 2250 < upper
    assert "first_rows = 301" in project.warnings and "first_rows = 302" in project.warnings
    assert "nobody" not in project.warnings
    assert project.value("SELECT count(*) FROM linkage.search_sample") == 700 - 300

    # To link the pairs that the search found changes the linked and the missed, but not their sum.
    decisions = [f"a,{row[1]},b,b{row[1][1:]},same" for row in rows if row[3] == "Yes"]
    project.source(
        "link_decisions", ["register_1,record_id_1,register_2,record_id_2,decision", *decisions]
    )
    assert project.build(config).rows("SELECT linked, missed FROM marts.missed_links") == [
        (800 + found, approx(missed - found))
    ]


def test_blank_names_hide_no_links_and_the_lower_limit_allows_for_split_twins(project):
    draw, rows = random.Random(4), []
    for n, (person, other) in enumerate(zip(persons(1500, draw), persons(1500, draw), strict=True)):
        written = ["", "", *person[2:]] if n < 100 else person
        rows += [[f"a{n}", "", *person]] * (n < 1000)
        rows += [[f"b{n}", "", *written]] * (not 500 <= n < 1000)
        rows += [[f"b-twin{n}", "", other[0], *person[1:]]] * (500 <= n < 560)
    with_registers(project, [*rows, ["c1", "", "Ewa", "Lis", "", "F"]]).build(CONFIG)
    [(linked, lower, missed)] = project.rows(
        "SELECT linked, missed_lower, missed FROM marts.missed_links "
        "WHERE (register_1, register_2) = ('a', 'b')"
    )
    assert linked == approx(500, abs=5) and lower < 5 and missed < 60 + 10
    assert "not_compared = date, register = c" in project.warnings


def test_a_full_name_in_han_links_to_two_names_in_pinyin(project):
    project.source(
        "a", ["full_name,birth_date", "张秀英,1981-03-14", "张建国,1976-11-22"], REGISTER
    )
    rows = ["Xiuying,Zhang,1981-03-14", "Jianguo,Zhang,1976-11-22"]
    project.source("b", ["given_name,family_name,birth_date", *rows], REGISTER).build(CONFIG)
    assert project.value("SELECT count(DISTINCT person_id) FROM linkage.records") == 2


def test_nicknames_count_as_missed_among_three_registers_and_twins_do_not(project):
    """A tenth of c's given names are others. So are those of 300 twins, listed at random."""
    draw, rows, lists = random.Random(2), [], Counter()
    people, names = list(persons(2700, draw)), (name for name, *_ in persons(3000, draw))
    people += [[next(names), *person[1:]] for person in people[:300]]
    for n, (given, *rest) in enumerate(people):
        on = [name for name in "abc" if draw.random() < 0.5]
        lists.update([*on, *(x + y for x in on for y in on if x < y)])
        for name in on:
            written = next(names) if name == "c" and draw.random() < 0.1 else given
            rows.append([f"{name}{n}", "", written, *rest])
    study = f'{STUDY}registers = ["a", "b", "c"]\ncovariates = ["sex"]'
    with_registers(project, rows).build(CONFIG + study)
    found = project.rows(
        "SELECT register_1 || register_2, linked, missed, false_links FROM marts.missed_links"
    )
    for pair, linked, missed, false in found:
        assert linked + missed - false == approx(lists[pair], rel=0.04)
        assert (linked < 0.94 * lists[pair]) == ("c" in pair)
    (estimate, corrected, lower, upper), *levels = project.rows(SIZE)
    assert estimate > 3180 and corrected == approx(3000, rel=0.03) and lower < 3000 < upper
    assert sum(level[1] for level in levels) == approx(corrected)


def test_the_corrected_table_by_hand(project):
    people = iter(persons(80, random.Random(3)))
    sizes = {"abc": 10, "ab": 10, "ac": 10, "bc": 10, "a": 20, "b": 10, "c": 10}
    rows = [
        [f"{name}{person[0]}", "", *person]
        for on, size in sizes.items()
        for person in [next(people) for _ in range(size)]
        for name in on
    ]
    # A fifth of c's records went astray, so its links are 1.25 times as many.
    errors = """-- Replaces: popest
        SELECT *, 20::DOUBLE AS linked, 'ids' AS measured_by, 0::DOUBLE AS missed,
            missed AS missed_lower, missed AS missed_upper, missed AS false_links,
            [if(register_2 = 4, 1.25, 1)::DOUBLE, 1, 1] AS factors
        FROM (VALUES (1, 2), (1, 4), (2, 4)) AS pairs (register_1, register_2)
    """
    with_registers(project, rows).write("sql/linkage/link_errors.sql", errors)
    study = f'{STUDY}registers = ["c", "a", "b"]'
    project.build(CONFIG + study, keep=["estimation.corrected_counts_s"])
    cells = project.rows(
        "SELECT repeat('a', a) || repeat('b', b) || repeat('c', c), count "
        "FROM estimation.corrected_counts_s WHERE _linkage = -1"
    )
    expected = {"abc": 12.5, "ab": 7.5, "ac": 12.5, "bc": 12.5, "a": 17.5, "b": 7.5, "c": 2.5}
    assert dict(cells) == approx(expected)


@pytest.mark.parametrize(("name", "error"), [("historical_50k", 0.05), ("febrl3", 0.015)])
def test_the_corrected_size_of_two_registers_cut_from_an_outside_set(
    tmp_path, reference, name, error
):
    truth = write_reference_project(tmp_path, reference / "linkage", name, half=1, cut=2)
    [(_, corrected, lower, upper)] = Project(tmp_path).build().rows(SIZE)
    perfect = perfect_estimate(truth)
    assert corrected == approx(perfect, rel=error) and lower < perfect < upper
