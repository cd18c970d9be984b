import pytest

from popest import DataError


def test_a_column_for_each_sex(read):
    lines = ["district_id;age;Ogółem;Mężczyźni;Kobiety", "01;0;2 030;1 010;1 020", "01;1;7;3;4"]
    result = read("base_population", lines, 'wide = "sex"')
    assert result.rows("age", "sex", "population") == [
        (0, "M", 1010), (0, "F", 1020), (1, "M", 3), (1, "F", 4)
    ]  # fmt: skip
    assert result.warnings == ""


def test_a_column_for_each_year(read):
    result = read("fertility_rates", ["age_group;2019;2020*", "15-19;32,2;30"], 'wide = "year"')
    assert result.rows("year", "age_group", "rate") == [(2019, "15-19", 32.2), (2020, "15-19", 30)]


def test_a_column_for_each_year_and_sex(read):
    lines = ["district_id,age,2019 F,2019 M,women_2020", "01,0,1,2,3"]
    result = read("components", lines, 'wide = ["year", "sex"]\nwide_into = "deaths"')
    assert result.rows("year", "sex", "deaths") == [(2019, "F", 1), (2019, "M", 2), (2020, "F", 3)]


def test_a_column_for_each_age_group(read):
    result = read("fertility_rates", ["year,15 - 19,50 and over", "2019,1,2"], 'wide = "age_group"')
    assert result.rows("age_group", "rate") == [("15-19", 1), ("50+", 2)]


def test_a_header_that_is_not_understood_is_reported_and_values_explains_it(read):
    lines = ["district_id,age,F,Herren", "01,0,1,2"]
    assert "are not read, as their headers name no sex: Herren" in (
        read("base_population", lines, 'wide = "sex"').warnings
    )
    result = read("base_population", lines, 'wide = "sex"\nvalues.sex = { M = "Herren" }')
    assert result.rows("sex", "population") == [("F", 1), ("M", 2)]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["district_id,age,F,M", "01,0,1,2", "01,1,1,x"], 'line 3, column "M": "x" is not a count'),
        (["district_id,age,2019 F,2020 F", "01,0,1,2"], "second column for its sex"),
        (["district_id,age,people", "01,0,1"], "no header names a sex"),
    ],
)
def test_faults_in_a_wide_table(read, lines, cause):
    with pytest.raises(DataError, match=cause):
        read("base_population", lines, 'wide = "sex"')
