import codecs
import csv
import gzip
import io
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popest import DataError

TABLE = "born_on,sex,locality_id\n2019-01-31,F,01\n2019-02-01,M,02\n"
ROWS = [(date(2019, 1, 31), "F", "01"), (date(2019, 2, 1), "M", "02")]

FORMS = {
    **{f"separator {mark!r}": TABLE.replace(",", mark) for mark in ";\t|~"},
    "sep line": "sep=;\r\n" + TABLE.replace(",", ";"),
    "title": 'Births, by sex\n"In ""2019""; final"\n\n,,\n' + TABLE,
    "title over two lines": '"Births\nin 2019",,\n' + TABLE,
    "details above": "sex,all\nExported,today\n\n" + TABLE,
    "empty rows": TABLE.replace("01\n", "01\n\n,,\n , \u00a0,\n  \n") + ",,\n\n",
    "empty columns": TABLE.replace("\n", ",,\n"),
    "empty first column": "," + TABLE.replace("\n", "\n,"),
    "only the header padded": TABLE.replace("_id", "_id,,"),
    "footnotes": TABLE + "\nSource: GUS, 2020\n* provisional,,\nData for the year",
    "footnote without a gap": TABLE + "Uwaga: dane wstępne,,\n",
    "totals": TABLE + "Total,,2\n",
    "crlf": TABLE.replace("\n", "\r\n"),
    "cr": TABLE.replace("\n", "\r"),
    "mixed line ends": TABLE.replace("\n", "\r\n", 1),
    "no last line end": TABLE.rstrip(),
    "padded and quoted": TABLE.replace(",F,", ',  "F" , '),
    "headers as words": TABLE.replace("born_on,sex,locality_id", 'Born On, SEX ,"Locality\nID"'),
    "bom": codecs.BOM_UTF8 + TABLE.encode(),
    "bom and title": codecs.BOM_UTF8 + b"Births\n" + TABLE.encode(),
    "gzip": gzip.compress(TABLE.encode()),
    "gzip of utf-16": gzip.compress(TABLE.encode("utf-16")),
    **{name: TABLE.encode(name) for name in ("utf-16", "utf-16-le", "utf-16-be", "utf-32")},
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_same_rows(read, form):
    result = read("births", FORMS[form])
    assert (result.rows("born_on", "sex", "locality_id"), result.warnings) == (ROWS, "")


@settings(max_examples=15)
@given(
    st.lists(st.text('ab,;"\n', min_size=1, max_size=3), min_size=1, max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(["", "Source: a register"]),
)
def test_whatever_the_csv_module_writes_is_read_back(read, notes, separator, line_end, footnote):
    stream = io.StringIO()
    rows = [(str(n), f"x{note}y", "F", "r") for n, note in enumerate(notes)]
    writer = csv.writer(stream, delimiter=separator, lineterminator=line_end)
    writer.writerows([("record_id", "note", "sex", "region"), *rows])
    result = read("register", stream.getvalue() + footnote)
    assert result["note"] == [" ".join(row[1].split()) for row in rows]


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("windows-1250", ["Wąsik", "Śliwa", "Żółć"]),
        ("windows-1250", ["Bălan", "Pârvu"]),
        ("windows-1250", ["Łukasz"]),
        ("iso-8859-2", ["Wąsik", "Śliwa"]),
        ("iso-8859-2", ["Kuźma"]),
        ("windows-1251", ["Иванов", "Пётр"]),
        ("windows-1251", ["ЛИ"]),
        ("windows-1252", ["Muñoz", "João"]),
        ("windows-1252", ["Sørensen", "Hélène", "Müller"]),
    ],
)
def test_a_code_page_is_guessed_and_reported(read, encoding, names):
    result = read("register", "\n".join(["family_name", *names]).encode(encoding))
    assert result["family_name"] == names
    assert f"read as {encoding}, which is a guess" in result.warnings


def test_single_cyrillic_letters_are_enough_to_guess_by(read):
    assert read("register", "sex\nМ\nЖ\n".encode("cp1251"))["sex"] == ["M", "F"]


def test_encoding_overrides_the_guess(read):
    result = read("register", "family_name\nMuńoz\n".encode("cp1250"), 'encoding = "cp1250"')
    assert (result["family_name"], result.warnings) == (["Muńoz"], "")


def test_the_first_accent_may_come_megabytes_in(read):
    text = "family_name,note\n" + f"Nowak,{'x' * 500}\n" * 5000 + "Wąsik,\n"
    assert read("register", text.encode("cp1250"))["family_name"][-1] == "Wąsik"


def test_a_stray_byte_in_utf8_is_located(read):
    data = "family_name\nWąsik\nŚliwa\n".encode() + b"Ren\xe9\n"
    with pytest.raises(DataError, match="line 4: a character is not valid utf-8"):
        read("register", data)


def test_files_in_one_glob_may_differ_in_everything(read, tmp_path):
    (tmp_path / "a.csv").write_text("sex,family_name\nF,Wąsik\n", encoding="utf-8")
    (tmp_path / "b.csv").write_text("Family Name;Sex;region\nИванов;М;1\n", encoding="cp1251")
    (tmp_path / "~$b.csv").write_bytes(b"\x05Excel")
    result = read("register", None, 'path = ["*.csv", "a.csv"]')
    assert result.rows("family_name", "sex", "region") == [
        ("Wąsik", "F", None),
        ("Иванов", "M", "1"),
    ]


def test_n_and_capital_n_are_two_columns(read):
    lines = ["country,m,N,n", "UKR,1,300,20"]
    settings = 'columns = { apprehended = "m", police = "n", registered = "N" }'
    assert read("counts", lines, settings).rows("police", "registered") == [(20, 300)]
    assert read("counts", lines).rows("n", "n_2") == [("300", "20")]


def test_a_mapped_header_matches_in_any_case_and_either_cedilla(read):
    settings = 'columns = { region = "Județ de reședință" }'
    assert read("register", ["JUDEŢ DE REŞEDINŢĂ", "Iași"], settings)["region"] == ["Iași"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "input.csv is empty"),
        (b"\xef\xbb\xbf\r\n,,\r\n", "input.csv is empty"),
        ("born_on,sex,locality_id\n", "hold no rows"),
        ("\n<!DOCTYPE html>\n<html><h1>502 Bad Gateway</h1>", "an HTML page"),
        ('{"error": "expired"}', "JSON"),
        (bytes(range(256)), "binary data"),
        (bytes(5000), "binary data"),
        (TABLE + "2019-01-31,F,01\n" * 500 + "2019-0", "line 504: the file looks truncated"),
        (TABLE + '2019-01-31,F,"0', "line 4: a quotation mark is never closed"),
        (TABLE + '2019-01-31,"F,01\n2019-01-31,"F",01\n', "line 4: a quotation mark is left open"),
        (gzip.compress(TABLE.encode() * 9)[:-9], "truncated"),
        (TABLE.encode("utf-16")[:-1], "truncated"),
        (b"PAR1" + bytes(99), "truncated"),
        (b"PK\x03\x04" + bytes(99), "truncated"),
        (TABLE.replace("sex", "sexe"), '(?s)no column "sex".*columns = { sex = "sexe" }'),
        ("born_on,sex,sex,locality_id\n", 'two columns are called "sex"'),
        ("x" * 3_000_000, "line 1: the row is longer than the limit"),
        (TABLE + "x" * 3_000_000 + "\n", "line 4: the row is longer than the limit"),
        (gzip.compress(TABLE.encode() + b"x" * 9_000_000), "line 4: the row is longer than"),
        ("born_on,sex,locality_id" + ",x" * 2000 + "\n", "2,003 columns, and the limit is 2,000"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "bytes",
)
def test_an_unusable_file_fails_with_its_cause(read, content, cause):
    with pytest.raises(DataError, match=cause):
        read("births", content)


def test_a_glob_that_matches_nothing(read):
    with pytest.raises(DataError, match=r'\[sources.births\]: no file matches "b_\*.csv"'):
        read("births", None, 'path = "b_*.csv"')


def test_a_file_without_a_header_does_not_show_its_first_person(read):
    with pytest.raises(DataError, match="there is no column") as error:
        read("crossings", ["85010112345,2019-01-01,in,1985-01-01,F"])
    assert "85010112345" not in str(error.value)


@pytest.mark.parametrize("copy", [TABLE.encode(), gzip.compress(TABLE.replace(",", ";").encode())])
def test_one_delivery_under_two_names(read, tmp_path, copy):
    (tmp_path / "b1").write_text(TABLE)
    (tmp_path / "b2").write_bytes(copy)
    with pytest.raises(DataError, match="b2 holds the same rows as b1"):
        read("births", None, 'path = "b?"')
    (tmp_path / "b2").write_text(TABLE.replace("F", "M"))
    assert read("births", None, 'path = "b?"')["sex"] == ["F", "M", "M", "M"]


@pytest.mark.parametrize("last", ["#17,,F", "Suma,,F", "***123,,F"])
def test_a_last_record_is_not_taken_for_a_footnote(read, last):
    assert read("register", ["family_name,region,sex", "Nowak,1,M", last])["sex"] == ["M", "F"]


def test_a_doubtful_footnote_is_reported(read):
    result = read("register", ["family_name,sex", "Nowak,M", "Van Dijk,"])
    assert "line 3: from here on the file was taken for footnotes" in result.warnings


def test_records_above_the_header_are_reported(read):
    assert "1 rows above the header" in read("births", "2018-01-01,F,01\n" + TABLE).warnings


@pytest.mark.parametrize("title", ["", "Births\r\n"])
@pytest.mark.parametrize(("first", "later"), [("\r\n", "\n"), ("\n", "\r\n"), ("\r\n", "\r")])
def test_no_row_is_lost_where_line_ends_change_far_into_a_file(read, title, first, later):
    text = title + f"record_id{first}" + f"{'1' * 99}{first}" * 1000 + f"2{later}3{later}4{first}"
    assert read("register", text)["record_id"][999:] == ["1" * 99, "2", "3", "4"]
