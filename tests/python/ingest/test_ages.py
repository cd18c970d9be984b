import pytest
from hypothesis import given
from hypothesis import strategies as st

from popest import DataError
from popest.ingest.values.ages import group_behind_date, read_ages
from support import pasted

ALONE = {
    "0": ["0", "Under 1 year", "<1", "Less than 1 year", "Y_LT1", "0 år", "Unter 1 Jahr", "0歳"],
    "5": ["5", "5.0", "05", "Age 5", "5 years", "Y5", "5 lat 5 years"],
    "1-4": ["1-4 år", "1 to 4", "Y1-4", "Y1T4", "De 1 a 4 años", "1_4", "1 bis unter 5 Jahre"],
    "0-4": ["Y_LT5", "under 5", "Moins de 5 ans", "<=4", "4 and under", "00-04", "poniżej 5 lat"],
    "85+": [
        "85+", "85 and more", "Y_GE85", ">=85", ">84", "85-", "85 years or over", "85plus",
        "85 lat i więcej\n85 and more", "85-999", "85 и старше",
    ],
    "total": ["Total", "TOTAL", "_T", "All ages", "Ogółem"],
    "unknown": ["UNK", "Not stated", "Unknown", "Age unknown"],
    "?": ["999", "-1", "1.5", "6 months", "Working age", "Women 15-49", "05-Sep", "9-5", ""],
}  # fmt: skip


@pytest.mark.parametrize("level", ALONE)
def test_a_label_alone(level):
    assert {label: read_ages([label])[label] for label in ALONE[level]} == dict.fromkeys(
        ALONE[level], level
    )


@pytest.mark.parametrize(
    "column",
    [
        {"83 éves": "83", "84 éves": "84", "85 éves és idősebb": "85+"},
        {"83歳": "83", "84歳": "84", "85歳以上": "85+"},
        {"75-79 Jahre": "75-79", "80-84 Jahre": "80-84", "85 Jahre und mehr": "85+"},
        {"1 rok": "1", "2 roky": "2", "3 roky": "3", "5 let": "5", "6 let": "6"},
        {"0-5": "0-4", "5-10": "5-9", "10-15": "10-14", "15+": "15+"},
        {"-14": "0-14", "15-64": "15-64", "65-": "65+"},
        {"do 4 lat": "0-4", "5-9 lat": "5-9"},
        {"до 1 года": "0", "1-4": "1-4"},
        {"-9": "?", "0": "0", "1": "1"},
        {"0-4": "0-4", "5-9": "5-9", "Mediana 41": "?", "45-49": "45-49"},
        {"83 år": "83", "84 år": "84", "85 år": "85"},
    ],
)
def test_a_label_among_its_neighbours(column):
    assert read_ages(column) == column


@given(
    st.text("bcdfgjkqvxz", min_size=1, max_size=6),
    st.text("bcdfgjkqvxz", min_size=2, max_size=6),
    st.integers(5, 20),
)
def test_groups_are_read_in_a_language_that_nobody_listed(years, and_over, groups):
    column = {f"{5 * n}-{5 * n + 4} q{years}": f"{5 * n}-{5 * n + 4}" for n in range(groups)}
    column[f"{5 * groups} q{years} q{and_over}"] = f"{5 * groups}+"
    assert read_ages(column) == column


@given(st.lists(st.text(max_size=12) | st.text("0123456789-+<>Y_. ", max_size=8), max_size=6))
def test_no_label_crashes_the_reader(labels):
    assert read_ages(labels).keys() == set(labels)


@pytest.mark.parametrize(
    ("written", "group"),
    [
        ("05-Sep", "5-9"),
        ("9-May", "5-9"),
        ("Okt 14", "10-14"),
        ("01.04.2024", "1-4"),
        ("41913", "10-14"),
    ],
)
def test_the_group_behind_a_spreadsheets_date(written, group):
    assert group_behind_date(written) == group


def base(read, ages, settings=""):
    lines = ["sex;age;population", *(f"F;{age};{count}" for age, count in ages.items())]
    return read("base_population", lines, settings)


def spans(result):
    return sorted(result.rows("age", "age_to", "population"), key=str)


def test_single_ages_beside_their_groups_count_once(read):
    result = base(read, {"0-1": 3, 0: 1, 1: 2, "2+": 30, 2: 10, "3+": 20})
    assert spans(result) == [(0, 0, 1), (1, 1, 2), (2, 2, 10), (3, None, 20)]
    assert '"0-1", "2+"' in result.warnings


def test_a_group_stands_for_what_its_parts_leave_out(read):
    result = base(read, {"Under 1": 2, "Under 5": 9, "5+": 100, "65+": 30, "85+": 4})
    assert spans(result) == [(0, 0, 2), (1, 4, 7), (5, 64, 70), (65, 84, 26), (85, None, 4)]


def test_a_group_that_differs_from_its_ages_is_reported(read):
    result = base(read, {"0-1": 4, 0: 1, 1: 2})
    assert sorted(result["population"]) == [1, 2]
    assert "age = 0-1, population = 4, sum_of_parts = 3" in result.warnings


def test_two_labels_for_one_age_are_a_question(read):
    ages = {"In 1st year": 5, "1 year": 6, "2 years": 7}
    with pytest.raises(DataError, match='"In 1st year" and "1 year" both come to age 1') as error:
        base(read, ages)
    assert spans(base(read, ages, pasted(error.value))) == [(0, 0, 5), (1, 1, 6), (2, 2, 7)]
    assert base(read, ages, pasted(error.value, 1))["age"] == [1, 1, 2]


def test_groups_that_cross_are_a_question(read):
    with pytest.raises(DataError, match='"0-4" and "3-6" overlap') as error:
        base(read, {"0-4": 5, "5-9": 5, "10-14": 5, "3-6": 4})
    assert (
        sum(
            base(read, {"0-4": 5, "5-9": 5, "10-14": 5, "3-6": 4}, pasted(error.value))[
                "population"
            ]
        )
        == 15
    )


def test_groups_that_became_dates_are_mended_by_the_lines_printed(read):
    ages = {"0-4": 1, "05-Sep": 2, "Oct-14": 3, "15+": 4}
    with pytest.raises(DataError, match="what Excel makes") as error:
        base(read, ages)
    assert sorted(base(read, ages, pasted(error.value)).rows("age", "population")) == [
        (0, 1),
        (5, 2),
        (10, 3),
        (15, 4),
    ]


@pytest.mark.parametrize(
    ("ages", "last"),
    [
        ({83: 50, 84: 40, 85: 81}, (85, None)),
        ({83: 50, 84: 40, 85: 80}, (85, 85)),
        ({57: 50, 58: 40, 59: 900}, (59, 59)),
        ({96: 2, 97: 1, 98: 3}, (98, 98)),
        ({70: 5, 85: 900}, (85, 85)),
        ({"75-79": 9, "80-84": 5, 85: 1}, (85, None)),
    ],
)
def test_a_last_age_that_holds_over_twice_the_one_before_is_open(read, ages, last):
    result = base(read, ages)
    assert result.rows("age", "age_to")[-1] == last
    assert ("and over" in result.warnings) == (last[1] is None)


def test_the_config_can_say_that_a_last_age_is_single(read):
    result = base(read, {84: 40, 85: 81}, 'values.age = { 85 = "85" }')
    assert (result["age_to"], result.warnings) == ([84, 85], "")


def test_an_abridged_tables_first_ages(read):
    result = base(read, dict.fromkeys((0, 1, 5, 10, 15), 1))
    assert result.rows("age", "age_to") == [(0, 0), (1, 4), (5, 9), (10, 14), (15, None)]
