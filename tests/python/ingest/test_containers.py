import zipfile
from datetime import date, datetime

import duckdb
import pytest
import xlsxwriter

from popest import DataError
from popest.ingest import limits

BIRTHS = [["born_on", "sex", "locality_id"], [date(2019, 1, 31), "F", "01"]]


def workbook(path, corner=(0, 0), **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd.mm.yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return f'path = "{path.name}"\n'


def test_cells_keep_their_types(read, tmp_path):
    rows = [["a", "year", "count"], [True, 2019, 1.234], [False, 2019, "1 234,5"]]
    result = read("counts", None, workbook(tmp_path / "t.xlsx", Data=rows))
    assert result.rows("year", "count") == [(2019, 1.234), (2019, 1234.5)]


def test_a_cell_with_a_time_and_a_numeric_id(read, tmp_path):
    moment = datetime(2019, 12, 31, 23, 59, 59)
    rows = [["person_id", "crossed_at", "direction", "birth_date", "sex"]]
    rows += [[85010112345, moment, "in", date(1923, 9, 24), "F"]]
    result = read("crossings", None, workbook(tmp_path / "t.xlsx", Data=rows))
    assert result.rows("person_id", "crossed_at", "birth_date") == [
        ("85010112345", moment, date(1923, 9, 24))
    ]


def test_an_id_of_over_fifteen_digits_has_lost_some(read, tmp_path):
    path = workbook(tmp_path / "t.xlsx", Data=[["national_id"], [1234567890123456]])
    with pytest.raises(DataError, match="scientific notation"):
        read("register", None, path)


def test_an_age_group_cell_that_became_a_date_is_located_on_the_sheet(read, tmp_path):
    rows = [["year", "age_group", "rate"], [2019, "0\n-4", 1], [2019, date(2019, 9, 5), 1]]
    with pytest.raises(DataError, match=r't.xlsx, row 6, column "age_group".*what Excel makes'):
        read("fertility_rates", None, workbook(tmp_path / "t.xlsx", (3, 2), Data=rows))


def test_a_merged_label_belongs_to_each_of_its_rows(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["count", "region"])
        sheet.write_column(2, 1, [1, 2, 3])
        sheet.merge_range(2, 2, 3, 2, "North")
    assert read("counts", None, 'path = "t.xlsx"')["region"] == ["North", "North", None]


def test_the_one_sheet_that_fits_is_found(read, tmp_path):
    path = workbook(tmp_path / "t.xlsx", Notes=[["About this file"]], Empty=[], Data=BIRTHS)
    assert read("births", None, path)["locality_id"] == ["01"]


def test_sheet_chooses_among_several(read, tmp_path):
    path = workbook(tmp_path / "t.xlsx", A=BIRTHS, B=[BIRTHS[0], [date(2020, 1, 1), "M", "02"]])
    with pytest.raises(DataError, match=r'could hold the table: A, B. Set sheet = "A"'):
        read("births", None, path)
    with pytest.raises(DataError, match=r'has no sheet "C". Choose from: A, B'):
        read("births", None, path + 'sheet = "C"')
    assert read("births", None, path + 'sheet = "b"')["sex"] == ["M"]
    assert read("births", None, path + 'sheet = ["A", "B"]')["sex"] == ["F", "M"]


def test_a_workbook_over_the_size_limit_is_not_unpacked(read, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 1_000_000)
    path = workbook(tmp_path / "t.xlsx", Data=BIRTHS)
    with zipfile.ZipFile(tmp_path / "t.xlsx", "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(2_000_000))
    with pytest.raises(DataError, match="the limit for a workbook"):
        read("births", None, path)


def test_a_stray_cell_in_the_far_corner_is_refused(read, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, BIRTHS[0])
        sheet.write(1_048_575, 16_383, "x")
    with pytest.raises(DataError, match="stray cells"):
        read("births", None, 'path = "t.xlsx"')


def test_a_table_in_another_duckdb_file(read, tmp_path):
    with duckdb.connect(tmp_path / "office.db") as office:
        office.execute("CREATE TABLE people AS SELECT 7 AS national_id, 'K' AS \"Sex\"")
    path = 'path = "office.db"\n'
    assert read("register", None, path).rows("national_id", "sex") == [("7", "F")]
    with duckdb.connect(tmp_path / "office.db") as office:
        office.execute("CREATE SCHEMA s; CREATE VIEW s.men AS SELECT 'M' AS sex FROM people")
    assert read("register", None, path + 'table = "s.men"')["sex"] == ["M"]
    with pytest.raises(DataError, match=r"Set `table`.*Choose from: people, s.men"):
        read("register", None, path)


def test_parquet_with_loose_types_and_bad_rows(read, tmp_path):
    duckdb.sql(
        f"""COPY (
            SELECT
                if(i = 150, NULL, i) AS person_id, 20190131 AS crossed_at, 'Wjazd' AS direction,
                if(i = 7, DATE '2020-01-01', DATE '1990-01-01') AS birth_date, NULL AS sex,
                804 AS citizenship, 101.0::DOUBLE AS locality_id
            FROM range(300) AS numbers (i)
        ) TO '{tmp_path}/t[1].parquet'"""
    )
    result = read("crossings", None, 'path = "t[1].parquet"')
    assert result.rows("person_id", "crossed_at", "direction", "citizenship", "locality_id")[0] == (
        "0", datetime(2019, 1, 31), "in", "UKR", "101"
    )  # fmt: skip
    assert [row[1:3] for row in result.rejected] == [(8, "crossed_at"), (151, "person_id")]


def test_a_number_in_parquet_is_never_in_doubt(read, tmp_path):
    duckdb.sql(f"COPY (SELECT 1.234 AS count) TO '{tmp_path}/t.parquet'")
    assert read("counts", None, 'path = "t.parquet"\ndecimal = ","')["count"] == [1.234]
