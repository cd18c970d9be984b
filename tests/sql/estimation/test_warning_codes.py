"""The warnings of the studies, as codes and values."""

import json

import pytest

from support import Project

_MARTS = {
    "population_size": "dimension, level, NULL",
    "model_fit": "NULL, NULL, model",
    "gamma_poisson_influence": "'country', country, NULL",
}


@pytest.fixture(scope="module")
def built(tmp_path_factory, published):
    project = Project(tmp_path_factory.mktemp("warnings"))
    counts = 'kind = "counts"'
    project.source("poland", (published / "poland_irregular_2018.csv").read_text(), counts)
    project.source("apart", ["a,b,count", "1,0,40.5", "0,1,30"], counts)
    project.source("stocks", ["year,foreigners,legal_residents", "2019,90,100", "2020,9,1"], counts)
    return project.build("""
        [gamma_poisson.irregular]
        source = "poland"
        [loglinear.listed]
        source = "apart"
        lists = ["a", "b"]
        [residual_method.rest]
        source = "stocks"
    """)


def test_a_warning_has_its_code_and_the_values_that_it_quotes(built):
    found = built.rows(
        'SELECT study, year, position, code, "values" FROM estimation.warnings '
        "WHERE mart = 'population_size' AND (study <> 'irregular' OR level = '818') "
        "AND code NOT LIKE '%apprehended' ORDER BY ALL"
    )
    assert [(study, code) for study, _, _, code, _ in found] == [
        ("irregular", "police_not_below_registered"),  # Egypt: 42 against 31
        ("listed", "no_one_on_two_lists"),
        ("listed", "interval_from_fractional_counts"),
        ("rest", "residual_is_negative"),
    ]
    egypt, apart, fractional, rest = (json.loads(row[-1]) for row in found)
    assert (egypt["countries"], apart["patterns"]) == (["818"], ["a + b"])
    assert (fractional, rest) == ({}, {"excess_persons": 10})
    assert found[-1][1:3] == (2019, 1)


def test_the_table_holds_exactly_the_warnings_of_the_marts(built):
    in_marts = " UNION ALL ".join(
        f"SELECT '{mart}', study, year, {key}, warnings, warning_codes FROM marts.{mart} "
        "WHERE warnings IS NOT NULL OR warning_codes IS NOT NULL"
        for mart, key in _MARTS.items()
    )
    in_table = built.rows(
        "SELECT mart, study, year, dimension, level, model, "
        "string_agg(message, ' ' ORDER BY position), string_agg(code, ', ' ORDER BY position) "
        "FROM estimation.warnings GROUP BY ALL ORDER BY ALL"
    )
    assert {row[0] for row in in_table} >= {"population_size", "model_fit"}
    assert in_table == built.rows(f"FROM ({in_marts}) ORDER BY ALL")


def test_selecting_a_mart_builds_its_warnings_too(project):
    project.source("stocks", ["foreigners,legal_residents", "90,100"], 'kind = "counts"')
    project.build('[residual_method.rest]\nsource = "stocks"', select="population_size")
    assert project.rows("SELECT code FROM estimation.warnings") == [("residual_is_negative",)]
    assert "outnumber all foreigners by 10" in project.warnings
