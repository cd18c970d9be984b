from graphlib import CycleError

import pytest

from popest.runner.plan import find_models, order_models


def plan(folder, files, context=None, **options):
    for name, sql in files.items():
        path = folder / f"{name.replace('.', '/')}.sql"
        path.parent.mkdir(exist_ok=True)
        path.write_text(sql)
    found = find_models(folder, context or {}, {"raw.given"})
    return [model.name for model in order_models(found, **options)]


def test_models_follow_what_they_read_and_an_audit_runs_as_soon_as_it_can(tmp_path):
    files = {
        "a.last": "WITH first AS (FROM m.middle) FROM first",
        "m.middle": "SELECT 'a.last' FROM z.first -- not a.last",
        "z.first": "FROM raw.given",
        "audits.check": "FROM z.first",
    }
    assert plan(tmp_path, files) == ["z.first", "audits.check", "m.middle", "a.last"]
    assert plan(tmp_path, files, select=["middle"]) == ["z.first", "audits.check", "m.middle"]


def test_only_what_is_configured_is_built(tmp_path):
    files = {
        "a.no_source": "FROM raw.absent",
        "a.downstream": "FROM a.no_source",
        "a.no_section": "-- Needs: section\nSELECT {{ section.key }}",
        "a.optional": "FROM raw.given {% if built('a.no_source') %}, a.no_source{% endif %}",
        "a.each": "-- For each: value in things\nSELECT {{ value }}",
    }
    context = {"section": None, "things": {"x": 1, "y": 2}}
    assert sorted(plan(tmp_path, files, context)) == ["a.each_x", "a.each_y", "a.optional"]


def test_a_misspelt_table_is_an_error_and_not_a_model_skipped(tmp_path):
    with pytest.raises(LookupError, match=r"a\.tpyo"):
        plan(tmp_path, {"a.one": "FROM a.tpyo"})


def test_a_cycle_is_named(tmp_path):
    with pytest.raises(CycleError, match=r"a\.one"):
        plan(tmp_path, {"a.one": "FROM a.two", "a.two": "FROM a.one"})
