from datetime import date, datetime

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from popest import DataError
from popest.ingest.values.dates import ANY_ORDER, read_day

NEW_YEARS_EVE = date(2019, 12, 31)


def deaths(*pairs):
    return ["died_on;birth_date;sex;locality_id", *(f"{pair};F;1" for pair in pairs)]


def crossings(*times):
    return ["person_id;crossed_at;direction;birth_date;sex", *(f"1;{t};in;;F" for t in times)]


def test_every_form_of_a_day(read):
    forms = [
        "2019-12-31", "2019/12/31", "2019.12.31", "31.12.2019", "31/12/2019", "31-12-2019",
        "20191231", "20191231.0", "43830", "43830,75", "31 Dec 2019", "31-DEC-2019",
        "December 31st, 2019", "31 grudnia 2019 r.", "31 XII 2019", "31 decembrie 2019",
        "31 декабря 2019 г.", " 31.12.2019\u00a0", "2019-12-31T23:30:00-05:00", "31.12.2019 0:00",
    ]  # fmt: skip
    result = read("deaths", deaths(*(f"{form};" for form in forms)))
    assert result["died_on"] == [NEW_YEARS_EVE] * len(forms)


@pytest.mark.parametrize(
    "written",
    [
        "2019-12-31 18:05", "2019-12-31T18:05:00Z", "2019-12-31T18:05:00.000+02:00",
        "2019-12-31 18:05:00 -0500", "2019-12-31 18:05:00 UTC", "31.12.2019 18:05",
        "31.12.2019, 18:05:00", "12/31/2019 6:05 PM", "2019-12-31 06:05:00 PM",
        "43830.753472222", "20191231180500", "20191231T180500Z",
    ],
)  # fmt: skip
def test_a_time_is_taken_as_written(read, written):
    assert read("crossings", crossings(written))["crossed_at"] == [datetime(2019, 12, 31, 18, 5)]


def test_midnight_and_noon_on_a_twelve_hour_clock(read):
    times = read("crossings", crossings("12/31/2019 12:10 AM", "12/31/2019 12:10 PM"))["crossed_at"]
    assert [time.hour for time in times] == [0, 12]


def test_time_zone_moves_only_the_times_that_name_an_offset(read, tmp_path):
    zone = 'time_zone = "Europe/Chisinau"'
    times = crossings("2019-12-31T22:30:00Z", "2019-07-01 10:00-04:30", "2019-12-31 22:30")
    expected = [datetime(2020, 1, 1, 0, 30), datetime(2019, 7, 1, 17, 30)]
    assert read("crossings", times, zone)["crossed_at"] == [
        *expected,
        datetime(2019, 12, 31, 22, 30),
    ]
    query = "SELECT TIMESTAMPTZ '2019-12-31 22:30:00+00' AS birth_date"
    duckdb.sql(f"COPY ({query}) TO '{tmp_path}/z.parquet'")
    assert read("register", None, 'path = "z.parquet"')["birth_date"] == [NEW_YEARS_EVE]
    assert read("register", None, f'path = "z.parquet"\n{zone}')["birth_date"] == [date(2020, 1, 1)]


@pytest.mark.parametrize(("witness", "month"), [("25/01/1950", 4), ("01/25/1950", 3)])
def test_one_date_anywhere_in_the_file_decides_the_order(read, witness, month):
    rows = ["03/04/2020;01/02/1950"] * 5000
    result = read("deaths", deaths(*rows, f"03/04/2020;{witness}"))
    assert set(result["died_on"]) == {date(2020, month, 7 - month)}


def test_an_order_that_nothing_decides_is_asked_for(read):
    lines = deaths("01/01/2020;", "03/04/2020;")
    with pytest.raises(DataError) as error:
        read("deaths", lines)
    assert str(error.value).startswith(
        'input.csv, line 3, column "died_on": "03/04/2020" could be 3 April or 4 March.\n'
        'Set date_format = "%d/%m/%Y" or "%m/%d/%Y" under [sources.deaths].'
    )
    assert read("deaths", lines, 'date_format = "%m/%d/%Y"')["died_on"][1] == date(2020, 3, 4)


def test_each_file_has_its_own_order(read, tmp_path):
    (tmp_path / "a.txt").write_text("birth_date\n03/04/1990\n13/04/1990\n")
    (tmp_path / "b.txt").write_text("birth_date\n03/04/1990\n04/14/1990\n")
    days = read("register", None, 'path = "*.txt"')["birth_date"]
    assert [(day.month, day.day) for day in days] == [(4, 3), (4, 13), (3, 4), (4, 14)]


def test_two_orders_in_one_file_fail_whatever_may_be_rejected(read):
    with pytest.raises(DataError, match="is month first, and other dates in the file are not"):
        read("deaths", deaths("13/04/2020;", "04/13/2020;", "03/04/2020;"), "max_rejected = 1")


def test_one_slip_of_order_is_a_bad_row(read):
    result = read("deaths", deaths(*["13/04/2020;"] * 200, "04/13/2020;"))
    assert [row[1:3] for row in result.rejected] == [(202, "died_on")]


def test_a_two_digit_birth_year_is_never_after_the_event_or_today(read):
    result = read("deaths", deaths("31.12.19;15.06.23", "31.12.19;15.06.68", "31.12.19;15.06.05"))
    assert [day.year for day in result["birth_date"]] == [1923, 1968, 2005]
    assert result["died_on"] == [NEW_YEARS_EVE] * 3
    assert "two digits" in result.warnings
    year = date.today().year + 2
    result = read("register", ["birth_date;valid_to", f"15.06.{year % 100};15.06.{year % 100}"])
    assert result.rows("birth_date", "valid_to") == [(date(year - 100, 6, 15), date(year, 6, 15))]


def test_a_short_year_between_hyphens_may_come_first(read):
    with pytest.raises(DataError, match="could be 31 December or 19 December"):
        read("deaths", deaths("31-12-19;"))
    assert read("deaths", deaths("19-12-31;"), 'date_format = "%y-%m-%d"')["died_on"] == [
        NEW_YEARS_EVE
    ]


def test_a_late_short_year_among_iso_dates_is_not_the_year_31(read):
    result = read("register", ["birth_date", *["1990-01-01"] * 500, "31-12-85"])
    assert result["birth_date"][-1] == date(1985, 12, 31)


def test_digits_alone_follow_date_format(read):
    result = read("register", ["birth_date", "31121985", "1021985"], 'date_format = "%d%m%Y"')
    assert result["birth_date"] == [date(1985, 12, 31), date(1985, 2, 1)]


def test_a_year_alone_is_not_an_excel_date(read):
    result = read("register", ["birth_date", "43830", "8668", "1985"])
    assert result["birth_date"] == [NEW_YEARS_EVE, date(1923, 9, 24), date(1985, 1, 1)]


@pytest.mark.parametrize(
    "text",
    ["2019-02-29", "31.04.2019", "2019-12", "0019-12-31", "infinity", "2019-12-31 25:00"],
)
def test_what_is_not_a_date(read, text):
    result = read("crossings", crossings(*["2019-01-01"] * 200, text))
    assert [row[1:3] for row in result.rejected] == [(202, "crossed_at")]


@given(
    st.dates(date(1928, 1, 1), date(2099, 12, 31)),
    st.sampled_from([("%d.%m.%Y", "dmy"), ("%m/%d/%Y", "mdy"), ("%Y%m%d", 0), ("%b %d, %Y", 0)]),
)
def test_any_formatted_day_is_read_back(day, form):
    found = read_day(day.strftime(form[0]), None, has_serials=False)
    assert found[form[1] or ANY_ORDER].resolve(date.max) == day
