"""Probabilistic linkage against known truth. tests/benchmarks has the sets too large for here."""

import random
import shutil

import pytest

import popest
from linkage_support import REFERENCE_SETS, accuracy, perfect_estimate, write_reference_project
from support import Project, records
from synthetic_registers import CONFIG, write_registers

together = pytest.mark.xdist_group("linkage_accuracy")


@pytest.mark.parametrize("name", ["febrl4", "rldata10000"])
def test_the_f1_on_an_outside_set_is_no_lower_than_that_of_the_last_release(
    tmp_path, reference, name
):
    truth = write_reference_project(tmp_path, reference / "linkage", name)
    popest.build(tmp_path)
    assert round(accuracy(tmp_path, truth).f1, 4) >= REFERENCE_SETS[name].target


@pytest.fixture(scope="module")
def synthetic(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("synthetic"))
    truth = write_registers(project.folder, 6000)
    return project.build(CONFIG), truth


@together
def test_cyrillic_and_romanised_registers_link_and_give_the_right_size(synthetic):
    project, truth = synthetic
    assert accuracy(project.folder, truth).f1 >= 0.95
    estimate = project.value("SELECT estimate FROM marts.population_size")
    assert estimate == pytest.approx(perfect_estimate(truth), rel=0.02)
    corrected = project.value("SELECT corrected FROM marts.population_size_linkage")
    assert corrected == pytest.approx(perfect_estimate(truth), rel=0.01)


@together
def test_each_threshold_gives_the_estimate_and_the_errors_of_its_own_links(synthetic):
    project, _ = synthetic
    (one,), (other,) = project.rows("SELECT count(*) FROM linkage.records GROUP BY register")
    with popest.connect(project.folder) as db:
        [size] = records(db, "FROM marts.population_size_linkage")
        settings = records(db, "FROM marts.linkage_error")
    assert [(s["setting"], s["threshold"]) for s in settings] == [
        ("strict", 0.95),
        ("chosen", 0.5),
        ("loose", 0.05),
    ]
    for setting, column in zip(settings, ("strict_", "", "loose_"), strict=True):
        assert size[f"{column}estimate"] == pytest.approx(one * other / setting["links"])
    assert size["loose_estimate"] < size["estimate"] < size["strict_estimate"]

    [(links, false)] = project.rows(
        "SELECT count(*), sum(1 - probability) FROM linkage.links WHERE is_linked"
    )
    assert (settings[1]["links"], settings[1]["expected_false"]) == (links, pytest.approx(false))
    expected = [s["links"] - s["expected_false"] + s["expected_missed"] for s in settings]
    assert expected == pytest.approx([expected[0]] * 3)


@together
def test_the_interval_takes_in_the_spread_of_the_drawn_links(synthetic):
    project, _ = synthetic
    # The links are independent draws, and the estimate is inversely proportional to their number.
    [(links, variance)] = project.rows(
        "SELECT sum(probability), sum(probability * (1 - probability)) FROM linkage.links"
    )
    [(estimate, error, lower, upper)] = project.rows(
        "SELECT estimate, linkage_std_error, ci_lower, ci_upper FROM marts.population_size_linkage"
    )
    assert error == pytest.approx(estimate * variance**0.5 / links, rel=0.4)
    [(own_lower, own_upper)] = project.rows("SELECT ci_lower, ci_upper FROM marts.population_size")
    assert upper - lower > own_upper - own_lower


@together
def test_the_order_of_rows_and_the_threads_change_nothing(synthetic, project):
    original, _ = synthetic
    for name in ("cyrillic.csv", "latin.csv"):
        header, *lines = (original.folder / name).read_text(encoding="utf-8").splitlines()
        random.Random(1).shuffle(lines)
        (project.folder / name).write_text("\n".join([header, *lines]), encoding="utf-8")
    project.build(CONFIG + "[resources]\nthreads = 1")
    for table in ("records", "links", "weights"):
        query = f"FROM linkage.{table} ORDER BY ALL"
        assert project.rows(query) == original.rows(query)
    query = "FROM marts.population_size_linkage"
    assert project.rows(query) == original.rows(query)


@together
def test_no_person_has_two_records_of_one_register(synthetic):
    project, _ = synthetic
    assert not project.rows(
        "SELECT 1 FROM linkage.records GROUP BY person_id, register HAVING count(*) > 1"
    )


@together
def test_a_row_warns_when_the_threshold_matters_more_than_the_sampling(synthetic, project):
    original, _ = synthetic
    query = "SELECT warnings FROM marts.population_size_linkage"
    assert original.value(query) is None
    shutil.copytree(original.folder, project.folder, dirs_exist_ok=True)
    project.build(CONFIG.replace("true", "true\nstrict_threshold = 0.99999"))
    assert "The threshold moves the estimate" in project.value(query)
    assert "thresholds_agree" in project.warnings
    assert project.rows(
        "SELECT string_agg(message, ' ' ORDER BY position), "
        "string_agg(code, ', ' ORDER BY position) "
        "FROM estimation.warnings WHERE mart = 'population_size_linkage'"
    ) == project.rows("SELECT warnings, warning_codes FROM marts.population_size_linkage")
