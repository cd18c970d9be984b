"""Studies in popest.toml, from their sources to the marts."""

import pytest
from pytest import approx

from popest.core.errors import ConfigError, DataError

COUNTS, REGISTER = 'kind = "counts"', 'kind = "register"'
TOTALS = "SELECT study, method, estimate FROM marts.population_size WHERE dimension = 'total'"


def test_every_estimator_stands_side_by_side(project):
    project.source(
        "cells", ["a,b,signs,count", "1,0,no,50", "1,0,old,40", "0,1,,40", "1,1,no,10"], COUNTS
    )
    project.source("seen", ["captures,count", "1,100", "2,20", "3,5"], COUNTS)
    project.source("census", ["foreigners,coverage,legal_residents", "900,0.9,700"], COUNTS)
    project.source("known", ["count,share", "50,0.25"], COUNTS)
    project.build("""
        [loglinear.plain]
        source = "cells"
        lists = ["a", "b"]
        ci = "profile"
        [loglinear.dependent]
        source = "cells"
        lists = ["a", "b"]
        odds_ratio = 2
        [trimmed_dual_system.trimmed]
        source = "cells"
        lists = ["a", "b"]
        trim_by = "signs"
        trim_levels = "old"
        [single_list.repeats]
        source = "seen"
        family = "chao"
        [residual_method.residual]
        source = "census"
        [multiplier_method."it's known"]
        source = "known"
    """)
    assert project.rows(f"{TOTALS} ORDER BY study") == [
        ("dependent", "loglinear", approx(860)),
        ("it's known", "multiplier_method", 200),
        ("plain", "loglinear", approx(500)),
        ("repeats", "single_list", approx(375)),
        ("residual", "residual_method", 300),
        ("trimmed", "trimmed_dual_system", 300),
    ]
    models = "SELECT study, count(*) FROM marts.model_fit GROUP BY ALL"
    assert dict(project.rows(models)) == {"dependent": 1, "plain": 1, "repeats": 11}
    overlap = "SELECT registers, persons FROM marts.list_overlap WHERE study = 'plain'"
    assert project.rows(overlap) == [("a", 90), ("b", 40), ("a+b", 10)]


def two_registers(project):
    """Only a has sex. Alone on a: 90 women and 30 men; on both: 10 and 30; alone on b: 80."""
    sexes = ["F"] * 90 + ["M"] * 60 + ["F"] * 10
    project.source(
        "a", ["national_id,sex", *(f"p{n},{sex}" for n, sex in enumerate(sexes))], REGISTER
    )
    return project.source("b", ["national_id", *(f"p{n}" for n in range(120, 240))], REGISTER)


def test_a_covariate_that_a_register_lacks_is_estimated_or_a_level(project):
    study = 'registers = ["a", "b"]\ncovariates = ["sex"]\nbootstrap = 0'
    two_registers(project).build(f"""
        [loglinear.em]
        {study}
        [loglinear.level]
        {study}
        unknown_covariates = "level"
        [trimmed_dual_system.trimmed]
        registers = ["a", "b"]
        trim_by = "sex"
        trim_levels = ["F"]
    """)
    sizes = "SELECT level, estimate FROM marts.population_size WHERE study = '{}' ORDER BY level"
    assert dict(project.rows(sizes.format("em"))) == approx({"F": 300, "M": 180, "total": 480})
    assert "unknown" in dict(project.rows(sizes.format("level")))
    assert project.rows(sizes.format("trimmed")) == [("0", 480), ("1", 240), ("total", 240)]
    assert project.value("SELECT sum(persons) FROM marts.list_overlap WHERE study = 'em'") == 240
    assert "covariates_are_known" in project.warnings


ARRESTS = """
    record_id,person_id,valid_from,sex
    1,p1,2019-01-05,F
    2,p1,2019-03-01,F
    3,p1,2019-03-01,F
    4,p1,2020-02-01,F
    5,p2,2019-07-01,F
    6,p3,2019-08-01,F
    7,p4,2020-01-01,M
    8,p4,2020-01-02,M
    9,p4,2020-01-03,M
    10,p5,,M
"""


def test_a_register_counts_its_own_repeats_by_year(project):
    project.source("arrests", ARRESTS, REGISTER)
    project.build("""
        [single_list.repeats]
        register = "arrests"
        years = [2019, 2020]
        covariates = ["sex"]
        family = "chao"
    """)
    assert project.rows("FROM estimation.input_repeats") == [
        (2019, 1, "F", 2), (2019, 2, "F", 1), (2020, 1, "F", 1), (2020, 3, "M", 1)
    ]  # fmt: skip
    assert project.rows(f"{TOTALS} ORDER BY year") == [
        ("repeats", "single_list", approx(3 + 2**2 / 2)),
        ("repeats", "single_list", None),
    ]
    assert "without_date = 1" in project.warnings


@pytest.mark.parametrize(
    ("header", "message"),
    [("person_id,sex", "no column valid_from"), ("valid_from,sex", "neither person_id nor")],
)
def test_repeats_need_an_identifier_and_a_date(project, header, message):
    project.source("arrests", [header, "2019-01-01,F"], REGISTER)
    with pytest.raises(DataError, match=message):
        project.build('[single_list.repeats]\nregister = "arrests"')


@pytest.mark.parametrize(
    ("study", "message"),
    [
        ('[loglinear.s]\nsource = "t"', "`registers`, or `source` and `lists`"),
        ('[loglinear.s]\nregisters = ["a"]', "at least two lists"),
        ('[loglinear.s]\nregisters = ["a", "b"]\nmin_age = 18', "min_age needs"),
        ('[loglinear.s]\nregisters = ["a", "b"]\nmodel = "[a c]"', 'names "c"'),
        ('[single_list.s]\nregisters = ["a"]', 'Did you mean "register"'),
        ("[single_list.s]", "either `register` or `source`"),
        ('[single_list.s]\nregister = "a"\ncontinuous = ["age"]', "use a grouping"),
        ('[single_list.s]\nregister = "a"\n[loglinear.S]\nregisters = ["a", "b"]', "two studies"),
    ],
)
def test_a_bad_study_is_refused(project, study, message):
    with pytest.raises(ConfigError, match=message):
        two_registers(project).build(study)


def test_a_missing_column_names_the_file_and_the_study(project):
    project.source("known", ["count,shares", "50,0.25"], COUNTS)
    with pytest.raises(DataError, match=r'known.csv: there is no column "share", which \[multi'):
        project.build('[multiplier_method.m]\nsource = "known"')
