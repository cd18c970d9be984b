from datetime import date, timedelta

import numpy as np
import pytest

from popest import DataError

DEATHS = "died_on,birth_date,sex,locality_id"
BIRTHS = "born_on,sex,locality_id"
COMPONENTS = "year,district_id,sex,age,immigrants"


def day(number):
    return date(2020, 1, 1) + timedelta(int(number))


def deaths(days, born=1940):
    return [DEATHS, *(f"{day(n)},{date(born, 1, 1) + timedelta(37 * abs(n))},F,1" for n in days)]


def births(seed, rows, localities=1):
    random = np.random.default_rng(seed)
    cells = zip(*(random.integers(n, size=rows) for n in (366, 2, localities)), strict=True)
    return [BIRTHS, *(f"{day(n)},{'FM'[sex]},{locality}" for n, sex, locality in cells)]


@pytest.fixture
def deliver(read, tmp_path):
    def deliver(kind, *files, settings=""):
        for number, lines in enumerate(files, start=9):
            (tmp_path / f"d{number}.csv").write_text("\n".join(lines) + "\n")
        return read(kind, None, f'path = "d*.csv"\n{settings}')

    return deliver


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("deaths", deaths(range(200)), deaths(range(150, 366))),
        ("deaths", deaths(range(50)), deaths(range(40)) + deaths(range(40, 50), 1950)[1:]),
        ("births", births(0, 20_000), births(0, 20_000)[:19_500] + births(1, 600)[1:]),
        ("births", births(0, 300, 50)[:100], births(0, 300, 50)),
        ("components", [COMPONENTS, "2020,A,F,1,5"], [COMPONENTS, "2020,A,F,1,6", "2021,A,F,1,7"]),
        (
            "components",
            [f"{COMPONENTS},version", "2020,A,F,1,5,1"],
            [f"{COMPONENTS},version", "2020,A,F,1,6,2"],
        ),
        ("base_population", ["sex,age,population", "F,1,5"], ["sex,age,population", "F,1,6"]),
        (
            "crossings",
            [
                "person_id,crossed_at,direction,birth_date,sex",
                "a,2020-01-01,in,,",
                "b,2020-01-02,in,,",
            ],
            [
                "person_id,crossed_at,direction,birth_date,sex",
                "a,2020-01-01,in,,F",
                "b,2020-01-02,in,,M",
            ],
        ),
    ],
    ids=range(8),
)
def test_files_that_repeat_each_other_are_refused_unless_added(deliver, kind, first, second):
    with pytest.raises(DataError, match=r"d10\.csv and d9\.csv hold mostly the same"):
        deliver(kind, first, second)
    result = deliver(kind, first, second, settings='deliveries = "add"')
    assert len(result["_row"]) == len(first) + len(second) - 2


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("deaths", deaths(range(31)), deaths(range(31, 60))),
        ("deaths", deaths(range(50)), deaths(range(50), 1950)),
        ("births", births(0, 20_000), births(1, 20_000)),
        ("births", births(0, 20_000), births(1, 50)),
        ("births", births(0, 700), births(1, 700)),
        (
            "components",
            [COMPONENTS, "2020,A,F,1,5", "2020,B,F,1,0"],
            [COMPONENTS, "2020,A,F,1,0", "2020,B,F,1,5"],
        ),
        (
            "components",
            [COMPONENTS, "2020,A,F,1,5"],
            [COMPONENTS.replace("im", "e"), "2020,A,F,1,5"],
        ),
        (
            "components",
            [f"{COMPONENTS},month", "2020,A,F,1,5,May"],
            [f"{COMPONENTS},month", "2020,A,F,1,6,June"],
        ),
    ],
    ids=range(8),
)
def test_files_of_different_people_add_up(deliver, kind, first, second):
    result = deliver(kind, first, second)
    assert len(result["_row"]) == len(first) + len(second) - 2
    assert "mostly the same" not in result.warnings


def test_a_later_file_replaces_only_its_own_period(deliver):
    result = deliver(
        "deaths", deaths(range(100)), deaths(range(50, 80), 1950), settings='deliveries = "replace"'
    )
    assert sorted(result["died_on"]) == [day(n) for n in range(100)]
    assert sorted(
        died for died, born in result.rows("died_on", "birth_date") if born.year > 1954
    ) == [day(n) for n in range(50, 80)]


def test_one_late_record_does_not_replace_a_year(deliver):
    result = deliver(
        "deaths",
        deaths(range(366)),
        deaths([40, *range(366, 700)], 1930),
        settings='deliveries = "replace"',
    )
    assert len(result["died_on"]) == 701
    assert "is taken to cover 2021-01-01" in result.warnings


def test_a_table_replaces_its_own_years_and_components(deliver):
    files = (
        [COMPONENTS, "2019,A,F,1,1", "2020,A,F,1,2", "2020,A,F,2,4"],
        ["year,sex,births", "2020,F,8"],
        [COMPONENTS, "2020,A,F,1,16"],
    )
    result = deliver("components", *files, settings='deliveries = "replace"')
    assert [sum(filter(None, result[name])) for name in ("immigrants", "births")] == [17, 8]


@pytest.mark.parametrize(
    ("kind", "first", "second"),
    [
        ("components", [COMPONENTS, "2020,01,F,1,5"], [COMPONENTS, "2020,1 North,F,1,5"]),
        ("deaths", [line.removesuffix("1") for line in deaths(range(50))], deaths(range(50))),
    ],
)
def test_a_repeat_is_seen_through_respelt_codes_and_filled_gaps(deliver, kind, first, second):
    with pytest.raises(DataError, match="hold mostly the same"):
        deliver(kind, first, second)


def test_replacing_other_months_of_a_year_is_warned_of(deliver):
    files = ([f"{COMPONENTS},month", f"2020,A,F,1,5,{month}"] for month in ("May", "June"))
    result = deliver("components", *files, settings='deliveries = "replace"')
    assert 'has no "month" in common' in result.warnings
