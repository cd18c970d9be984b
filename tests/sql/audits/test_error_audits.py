"""Every audit of severity `error` can fail. A new one needs a case in INPUTS or in FAULTS."""

from types import SimpleNamespace

import pytest

from popest import DataError
from popest.core.resources import SQL
from popest.core.templates import render
from support import CROSSINGS, LOCALITIES, MIGRATION

AUDITS = {
    path.stem: path
    for path in sorted(SQL.glob("audits/*/*.sql"))
    if "-- Severity: warning" not in path.read_text(encoding="utf-8")
}

ACCOUNTS = "[accounts]\nbase_year = 2020\n"
BASE = "district_id,area,sex,age,population\n01,urban,F,29,100\n"
DEATHS = "year,district_id,area,sex,age,deaths\n2020,{},urban,F,30,1"
MOVERS = "year,flow,district_id,area,sex,age_group,count\n2020,arrivals,01,urban,F,20-24,1\n"
SECOND_BASE, REGISTER = 'kind = "base_population"\n', 'kind = "register"'
RECORDS = ("person_id,citizenship,valid_from\n1,UKR,2020-05-01", REGISTER)
CASES = {"guard": RECORDS, "police": RECORDS, "residents": RECORDS}
STUDY = '[gamma_poisson.s]\napprehended = "guard"\npolice = "police"\nregistered = "residents"\n'
NAMES = "given_name,family_name,sex\nAnna,Nowak,F\nEwa,Lis,F"


def accounts(config="", **sources):
    return ACCOUNTS + config, {"base_population": BASE, **sources}


def linkage(**parameters):
    files = {f"sql/parameters/{n}.sql": f"-- Replaces: popest\n{s}" for n, s in parameters.items()}
    registers = {"a": (NAMES, REGISTER), "b": (NAMES, REGISTER)}
    return "[linkage]\nprobabilistic = true", registers | files


# Audits that wrong input trips: a config, its sources, and a row that the error must show.
# A source is its file's text, or that and its settings. A name in sql/ is a model's file.
INPUTS = {
    "aliases_agree": (
        MIGRATION,
        {
            "crossings": f"{CROSSINGS}\np,2019-03-01,out,1990-06-01,F,",
            "aliases": "alias,person_id\np,q\np,r",
        },
        "first_rows = 1 2",
    ),
    "base_cells_are_unique": (
        *accounts(base_population=BASE + "01,urban,F,29,7"),
        "age = 29, rows = 2",
    ),
    "base_has_no_national_total": (
        *accounts(nation=("sex,age,population\nM,40,5", SECOND_BASE)),
        "districts = 2",
    ),
    "base_has_one_day": (
        *accounts(men=(BASE.replace("F", "M"), SECOND_BASE + "as_of = 2020-07-01")),
        "as_of = 2020-07-01",
    ),
    "base_reaches_open_age": (
        *accounts("open_age = 90", base_population=BASE + "01,urban,F,85+,7"),
        "open_age = 85",
    ),
    "base_sources_do_not_overlap": (
        *accounts(other=(BASE.replace("100", "7"), SECOND_BASE)),
        "source = base_population, other_source = other",
    ),
    "components_have_no_totals": (
        *accounts(
            components=DEATHS.format("01"), nation=(DEATHS.format("all"), 'kind = "components"')
        ),
        "component = deaths, totalled_over = district_id",
    ),
    "district_changes_are_usable": (
        *accounts(district_changes="district_id,becomes,share\n01,02,0.5"),
        "district_id = 01, shares = 0.5",
    ),
    "fertility_rates_are_usable": (
        *accounts(internal_migration=MOVERS, fertility_rates="year,age_group,rate\n2020,20-29,90"),
        "age_group = 20-29",
    ),
    "internal_age_groups_are_known": (
        *accounts(internal_migration=MOVERS + "2020,arrivals,01,urban,F,30-39,1"),
        "age_group = 30-39",
    ),
    "internal_rows_do_not_overlap": (
        *accounts(internal_migration=MOVERS + "2020,arrivals,01,urban,F,20-24,2"),
        "overlaps_with = 20-24",
    ),
    "localities_are_unique": (
        *accounts(localities=LOCALITIES + "    0101,02,urban,false"),
        "locality_id = 0101",
    ),
    "some_locality_is_in_scope": (
        *accounts(localities=LOCALITIES.replace("false", "true")),
        "localities = 4",
    ),
    "cases_cover_their_years": (
        STUDY + "years = [2020, 2021]",
        CASES,
        "count = apprehended, year = 2021",
    ),
    "cases_have_their_columns": (
        STUDY + "years = [2020]\nmin_age = 18",
        CASES,
        "source = guard, missing_column = birth_date",
    ),
    "studies_have_their_years": (
        '[multiplier_method.m]\nsource = "known"\nyears = [2020, 2021]',
        {"known": ("year,count,share\n2020,50,0.25", 'kind = "counts"')},
        "study = m, year = 2021",
    ),
    "pairs_are_few_enough": (
        '[linkage]\nprobabilistic = true\nblocking = [["sex"]]\nmax_pairs = 1',
        {"a": (NAMES, REGISTER), "b": (NAMES.replace("a,", "ka,"), REGISTER)},
        "largest_block = 4",
    ),
    "blocking_rules_are_usable": (
        *linkage(blocking_rules="SELECT ['sex'] AS agree_on, ['given_name: frist 2'] AS split_by"),
        "term = given_name: frist 2",
    ),
    "agreement_levels_are_usable": (
        *linkage(
            agreement_levels="SELECT ['name'] AS kinds, 1 AS rank, 'different' AS level, 1 AS m, "
            "0.5 AS u, 0 AS frequency_weight, 'ELSE' AS condition"
        ),
        "column_name = sex",
    ),
    "linkage_thresholds_are_usable": (
        *linkage(
            linkage_thresholds="SELECT 12 AS split_blocks_over, 0 AS training_pairs, 9 AS "
            "random_pairs, 9 AS starting_m_weight, 9 AS starting_u_weight, -9 AS least_match_weight"
        ),
        "usable_rows = 0",
    ),
}

ROW_COUNTS = "raw.row_counts (source, read, kept, rejected, filtered)"
CONTEXT = {"sources": {"border": SimpleNamespace(config=SimpleNamespace(kind="crossings"))}}

# Audits that only a fault in popest trips, or a file that changes during a build: tables in which
# one figure is left open, its right value, and wrong ones with the rows that the audit then finds.
FAULTS = {
    "rows_add_up": (
        {ROW_COUNTS: "('a', 9, 6, 2, 1), ('b', 9, {}, 2, 1)"},
        6,
        {5: [("b", 9, 5, 2, 1)], 7: [("b", 9, 7, 2, 1)]},
    ),
    "no_crossing_is_lost": (
        {
            ROW_COUNTS: "('border', 9, 6, 2, 1), ('deaths', 4, 4, 0, 0)",
            "migration.daily_crossings (recorded)": "(4), ({})",
        },
        2,
        {1: [(6, 5)], 3: [(6, 7)]},
    ),
    "no_migrant_is_lost": (
        {
            "migration.expected_migrants (year, is_latest, measure, amount)": (
                "(2019, true, 'persons', 5), (2019, false, 'persons', 9), (2019, true, 'upper', 9)"
            ),
            "marts.migration_flows (year, immigrants, emigrants)": "(2019, 1, 1), ({}, 2)",
        },
        "2019, 1",
        {
            "2019, 0": [(2019, 5, 4)],
            "2019, 2": [(2019, 5, 6)],
            "2020, 1": [(2019, 5, 2), (2020, None, 3)],
        },
    ),
    "years_open_as_they_closed": (
        {
            "staging.open_age (open_age)": "(85)",
            "marts.population (year, district_id, area, sex, age, population)": (
                "(2020, '01', 'all', 'F', 84, 10), (2020, '01', 'all', 'F', 85, 30)"
            ),
            "marts.population_balance (year, district_id, area, sex, age, opening)": (
                "(2020, '01', 'all', 'F', 0, 0), (2020, '01', 'all', 'F', {})"
            ),
        },
        "85, 40",
        {
            "85, 30": [(2020, "01", "all", "F", 85, 30, 40)],
            "84, 40": [(2020, "01", "all", "F", 84, 40, None)],
        },
    ),
}


def test_no_case_is_left_without_its_audit():
    assert INPUTS.keys() | FAULTS.keys() <= AUDITS.keys()


@pytest.mark.parametrize("audit", [name for name in AUDITS if name not in FAULTS])
def test_wrong_input_stops_the_build(project, audit):
    config, sources, row = INPUTS[audit]
    for name, source in sources.items():
        add = project.write if name.startswith("sql/") else project.source
        add(name, *([source] if isinstance(source, str) else source))
    with pytest.raises(DataError, match=rf"\(audit {audit}\)") as error:
        project.build(config)
    assert row in str(error.value)


@pytest.mark.parametrize("audit", FAULTS)
def test_a_fault_is_found(db, audit):
    tables, right, wrong = FAULTS[audit]

    def found(figure):
        for table, rows in tables.items():
            db.execute(f"CREATE SCHEMA IF NOT EXISTS {table.split('.')[0]}")
            db.execute(f"CREATE OR REPLACE TABLE {table} AS VALUES {rows.format(figure)}")
        return sorted(db.execute(render(AUDITS[audit], **CONTEXT)).fetchall())

    assert found(right) == []
    assert {figure: found(figure) for figure in wrong} == wrong
