"""A register's partial, impossible and unreadable birth dates, and its name NA."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from popest import DataError
from popest.ingest.values.partial_dates import read_partial_day

TODAY = date(2026, 6, 1)
REGISTER = 'kind = "register"'
DATES = """
    SELECT record_id, birth_date::VARCHAR AS day, _inexact_birth_date AS known FROM raw.register_a
"""


@pytest.mark.parametrize(
    ("text", "order", "expected"),
    [
        ("1980", "any", "1980-00-00"),
        ("1980.0", "any", "1980-00-00"),
        ("1980-03", "dmy", "1980-03-00"),
        ("03.1980", "any", "1980-03-00"),
        ("March 1980", "any", "1980-03-00"),
        ("198003", "any", "1980-03-00"),
        ("19800000", "any", "1980-00-00"),
        ("00.03.1980", "any", "1980-03-00"),
        ("03/00/1980", "any", "1980-03-00"),
        ("XX.XX.1980", "dmy", "1980-00-00"),
        ("1980-??-??", "any", "1980-00-00"),
        ("1980-99-99", "any", "1980-00-00"),
        ("00.03.80", "dmy", "1980-03-00"),
        ("0000-05-21", "any", "0000-05-21"),
        ("31.02.1980", "any", "1980-02-31"),
        ("02/31/1980", "any", "1980-02-31"),
        ("13/05/1994", "mdy", "1994-13-05"),
        ("31021980", "dmy", "1980-02-31"),
        ("1630-08-01", "any", "1630-08-01"),
        ("adult", "any", None),
        ("800315", "any", None),
        ("42", "any", None),
        ("xx.xx.xxxx", "dmy", None),
    ],
)
def test_what_a_text_shows_of_a_date(text, order, expected):
    assert read_partial_day(text, order, TODAY) == expected


@given(st.text("0129 .-/?xмаj²٣", max_size=12), st.sampled_from(["any", "dmy", "mdy", "ymd"]))
def test_any_text_gives_eight_digits_or_nothing(text, order):
    found = read_partial_day(text, order, TODAY) or "0000-00-00"
    assert [len(part) for part in found.split("-") if part.isdecimal()] == [4, 2, 2]


@pytest.mark.parametrize("whole", [3, 3000], ids=["few", "enough for the fast reader"])
def test_no_birth_date_costs_its_record_and_only_a_whole_one_is_a_key(project, whole):
    rows = ["y,Lis,1980", "m,Lis,1980-03", "i,Lis,1980-02-30", "u,Lis,adult", "f,Lis,2980-00-00"]
    rows += [f"w{n},Kot{n},1975-05-{n % 28 + 1:02}" for n in range(whole)]
    for name in "ab":
        project.source(name, ["record_id,family_name,birth_date", *rows], REGISTER)
    project.write("sql/mine/dates.sql", f"-- The dates.\n{DATES}")
    project.build(
        '[linkage]\nkeys = [["family_name", "birth_date"]]\n'
        '[loglinear.s]\nregisters = ["a", "b"]\nyears = [2000]\nmin_age = 21\nbootstrap = 0'
    )
    assert project.rows("FROM mine.dates WHERE record_id < 'w' OR record_id = 'y' ORDER BY 1") == [
        ("f", None, "2980-00-00"),
        ("i", "1980-02-01", "1980-02-30"),
        ("m", "1980-03-01", "1980-03-00"),
        ("u", None, None),
        ("y", "1980-01-01", "1980-00-00"),
    ]
    assert project.quality("a", "not_linked") == 5
    assert "1 are no day in the calendar, and 1 cannot be read" in project.warnings
    # Those born in 1980 are under 21, and the two of unknown age stay in scope.
    assert project.value("SELECT observed FROM marts.population_size") == whole + 2 * 2


def test_three_columns_make_a_birth_date(project):
    rows = [
        "1,1980,3,5",
        "2,1980.0,March,05",
        "3,80,3,",
        "4,,3,5",
        "5,1980,NA,NA",
        "6,,,",
        "7,1980,3,c. 5",
    ]
    settings = f'{REGISTER}\ncolumns = {{ birth_month = "mon" }}'
    project.source("a", ["record_id,BirthYear,mon,birth_day", *rows], settings)
    project.write(
        "sql/mine/dates.sql",
        f"-- The dates.\n{DATES} WHERE birthyear IS NOT DISTINCT FROM birth_year",
    )
    assert project.build('[linkage]\nkeys = [["record_id"]]').rows(
        "FROM mine.dates ORDER BY 1"
    ) == [
        ("1", "1980-03-05", None),
        ("2", "1980-03-05", None),
        ("3", "1980-03-01", "1980-03-00"),
        ("4", None, "0000-03-05"),
        ("5", "1980-01-01", "1980-00-00"),
        ("6", None, None),
        ("7", None, None),
    ]
    assert "1 cannot be read" in project.warnings


def test_a_column_that_is_mostly_not_dates_is_refused(project):
    project.source("a", ["national_id,birth_date", "1,F", "2,M", "3,1980-01-02"], REGISTER)
    with pytest.raises(DataError, match="birth_date"):
        project.build("[linkage]")


def test_na_is_a_name_unless_the_file_uses_it_for_missing(project):
    project.source("a", ["national_id,given_name,sex,citizenship", "1,NA,F,NA"], REGISTER)
    project.source("b", ["national_id,given_name,sex", "1,NA,F", "2,LI,NA"], REGISTER)
    project.build('[linkage]\nkeys = [["national_id"], ["given_name"]]')
    assert [project.quality(name, "empty given_name") for name in "ab"] == [0, 1]
