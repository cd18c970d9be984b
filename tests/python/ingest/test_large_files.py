"""A large file of persons takes shortcuts, which must change no row and no message."""

from datetime import date, datetime, timedelta

import pytest

from popest import DataError
from popest.ingest.conversion import read_dates
from popest.ingest.formats import scanning
from popest.ingest.formats.delimited import TextFile

HEADER = "person_id;crossed_at;direction;birth_date;sex;note"
NOTE = "x" * 500  # So that few rows make a large file
ROWS = 2400
START, BORN = datetime(2019, 1, 1, 7, 5), date(1980, 1, 1)
MOMENTS = [START + timedelta(days=n % 40, minutes=n % 600) for n in range(ROWS)]
BIRTHS = [BORN + timedelta(days=n % 40) for n in range(ROWS)]
OFFICE = "%d.%m.%Y %H:%M:%S"
ANY_SHARE = "max_rejected = 1"


def row(moment="13.01.2019 10:00:00", born="13.01.1980", person="p"):
    return f"{person};{moment};in;{born};F;{NOTE}"


def crossings(*others, form=OFFICE, birth_form="%d.%m.%Y"):
    """The other rows start on line 1002."""
    pairs = zip(MOMENTS, BIRTHS, strict=True)
    rows = [row(f"{moment:{form}}", f"{born:{birth_form}}") for moment, born in pairs]
    return [HEADER, *rows[:1000], *others, *rows[1000:]]


@pytest.fixture
def both_ways(read, monkeypatch):
    """The result or the error, which must be the same with the shortcuts and without."""

    def outcome(content, settings):
        try:
            return read("crossings", content, settings)
        except DataError as error:
            return str(error)

    def both_ways(content, settings=ANY_SHARE):
        fast = outcome(content, settings)
        with monkeypatch.context() as patch:
            patch.setattr(scanning, "usual_forms", lambda *_: {})
            patch.setattr(scanning, "_scan_ragged", lambda *_: None)
            assert outcome(content, settings) == fast
        return fast

    return both_ways


@pytest.mark.parametrize(
    ("form", "birth_form", "line_end"),
    [
        (OFFICE, "%d.%m.%Y", "\n"),
        ("%m/%d/%Y %H:%M", "%m/%d/%Y %H:%M", "\r\n"),
        ("%d-%m-%Y", "%Y-%m-%d", "\n"),
        ("%Y/%m/%dT%H:%M:%S", "%d/%m/%Y", "\n"),
    ],
)
def test_a_usual_form_is_parsed_as_the_file_is_read(read, monkeypatch, form, birth_form, line_end):
    monkeypatch.delattr(TextFile, "_read_row_by_row")
    readings, original = [], read_dates._from_parsed
    monkeypatch.setattr(
        read_dates, "_from_parsed", lambda *given: readings.append(original(*given)) or readings[-1]
    )
    lines = crossings("p;short", row("never", ""), form=form, birth_form=birth_form)
    result = read("crossings", line_end.join([*lines, "", ""]))
    midnights = [moment.replace(hour=0, minute=0) for moment in MOMENTS]
    assert result["crossed_at"] == (MOMENTS if "%H" in form else midnights)
    assert result["birth_date"] == BIRTHS
    assert [found[1:3] for found in result.rejected] == [(1002, None), (1003, "crossed_at")]
    assert [reading.is_slow for reading in readings] == [False, False]


def test_what_strptime_alone_would_misread(both_ways):
    invalid = [
        "13.01.2019 10:0:00", "13.01.2019  10:0:00", "13.01.2019 10:00:0 ", " 13.01.2019 10:0:00",
        "13.01.2019 10:00:0\t", "13.01.2019 \t10:0:00", "13.01.0019 10:00:00", "epoch", "infinity",
        "epoch" + " " * 14, "29.02.2019 10:00:00", "13.01.2019 25:00:00", "01.13.2019 10:00:00", "",
    ]  # fmt: skip
    valid = [
        "13.01.19 10:00:00", "13.1.2019 10:00:00 ", "13.01.2019\t10:00:00", "13.01.2019 10:00",
        "2019-01-13T10:00:00Z", "13.01.2019 10:00:00 AM", "20190113100000", "43478.4166667",
    ]  # fmt: skip
    births = {"": None, "00.00.0000": None, "1.02.1980 ": date(1980, 2, 1)}
    births |= {"13.01.23": date(1923, 1, 13), "13.01.1980 0:00": date(1980, 1, 13)}
    others = [*map(row, invalid + valid), *(row(born=text) for text in births)]
    result = both_ways(crossings(*others))
    assert [found[1] for found in result.rejected] == list(range(1002, 1002 + len(invalid)))
    kept = result.rows("crossed_at", "birth_date")[1000:][: len(valid) + len(births)]
    days = [date(1980, 1, 13)] * len(valid) + list(births.values())
    assert kept == [(datetime(2019, 1, 13, 10), day) for day in days]
    assert "two digits" in result.warnings


def test_a_message_quotes_a_parsed_date_as_the_file_has_it(both_ways):
    result = both_ways(crossings(row("03.01.1979 09:00:00")))
    assert 'line 1002, column "crossed_at": "03.01.1979 09:00:00" is before' in result.warnings


def test_the_whole_file_decides_the_order_and_not_the_sample(both_ways):
    unclear = [HEADER, *[row("03/04/2019 10:00", "01/02/1980")] * ROWS]
    assert 'line 2, column "crossed_at": "03/04/2019" could be 3 April or' in both_ways(unclear)
    decided = both_ways([*unclear, row("03/04/2019 10:00", "01/25/1980")])
    assert set(decided["crossed_at"]) == {datetime(2019, 3, 4, 10)}
    stated = both_ways(unclear, 'date_format = "%m/%d/%Y"')
    assert set(stated["birth_date"]) == {date(1980, 1, 2)}
    mixed = crossings(*[row("01.13.2019 10:00:00", "01.13.1980")] * 150)
    assert "is month first, and other dates in the file are not" in both_ways(mixed)


def test_too_many_dates_in_other_forms_are_converted_row_by_row(read, monkeypatch):
    monkeypatch.setattr(read_dates, "_MOST_UNPARSED", 1)
    result = read("crossings", crossings(row("13.1.2019 1:00"), row("14.1.2019 2:00")))
    others = [datetime(2019, 1, 13, 1), datetime(2019, 1, 14, 2)]
    assert result["crossed_at"] == [*MOMENTS[:1000], *others, *MOMENTS[1000:]]


@pytest.mark.parametrize(
    ("others", "lines"),
    [
        (["p;01.13.2019", f"{row()};1", f"{row()}; ;", "7"], [1002, 1003, 1005]),
        (["p;short", "", "\u00a0", "p;short"], [1002, 1005]),
        (["p;short", 'p;13.01.2019;in;;F;  "a;b"'], [1002]),
        ([f"{row()};{row()}"], [1002]),
    ],
)  # fmt: skip
def test_rows_of_the_wrong_width(both_ways, others, lines):
    result = both_ways([*crossings(*others), "", "Source: the border police"])
    assert [found[1:3] for found in result.rejected] == [(line, None) for line in lines]
    assert "footnotes" in result.detected


def test_a_stray_quotation_mark_does_not_pass_for_one_short_row(both_ways):
    assert "line 1002: a quotation mark is left open" in both_ways(
        crossings('p;"13.01.2019', row(), row(), row(), f'{row()}"')
    )


def test_a_file_cut_off_in_its_last_row(both_ways):
    assert "line 2402: the file looks truncated" in both_ways("\n".join([*crossings(), "p;13.0"]))
