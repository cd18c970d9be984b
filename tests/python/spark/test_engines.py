"""Whole builds on both engines."""

import random
import re
import shutil
from datetime import date
from types import SimpleNamespace

import duckdb
import pytest

import oracle
from popest.core.errors import ConfigError, DataError
from popest.spark import engine
from popest.spark.cluster import Cluster
from spark_support import differing_tables
from support import CROSSINGS, LOCALITIES, MIGRATION, Project, itinerary, with_crossings
from travellers import draw_border, with_border

pytestmark = pytest.mark.xdist_group("spark")


def twin(project, spark_table, **options):
    """The same project, built on Spark."""
    folder = project.folder.with_name(project.folder.name + "_spark")
    shutil.copytree(project.folder, folder, ignore=shutil.ignore_patterns("warehouse*", ".popest*"))
    config = (folder / "popest.toml").read_text("utf-8") + spark_table
    return Project(folder).build(config, **options)


def assert_alike(ours, theirs, but=()):
    assert ours.value("SELECT count(*) FROM migration.migrants") > 100
    assert differing_tables(ours.warehouse, theirs.warehouse) == [*but]
    assert theirs.warnings == ours.warnings


def shuffled_rows(spark):
    """What each stage so far has written to a shuffle, by Spark's own count."""
    context = spark.sparkContext._jsc.sc()
    context.listenerBus().waitUntilEmpty()
    store = context.statusStore()
    defaults = [getattr(store, f"stageList$default${n}")() for n in range(2, 6)]
    stages = store.stageList(None, *defaults)
    found = map(stages.apply, range(stages.size()))
    return {stage.stageId(): stage.shuffleWriteRecords() for stage in found}


@pytest.fixture(scope="module")
def small_country(reference, tmp_path_factory, spark, on_spark):
    folder = tmp_path_factory.mktemp("small_country")
    for path in (reference / "small_country").glob("*.*"):
        shutil.copyfile(path, folder / path.name)
    ours = Project(folder).build()
    return SimpleNamespace(ours=ours, theirs=twin(ours, on_spark))


def test_small_country_gives_the_same_tables(small_country):
    assert_alike(small_country.ours, small_country.theirs)


def test_spark_does_not_start_for_a_new_deaths_file(small_country, monkeypatch):
    monkeypatch.setattr(engine, "open_session", None)
    project = small_country.theirs
    total = "SELECT value FROM marts.data_quality WHERE subject = 'deaths' AND measure = 'read'"
    before = project.value(total)
    deaths = project.folder / "deaths.csv"
    deaths.write_text("".join(deaths.read_text().splitlines(keepends=True)[:-5]))
    assert project.build().value(total) == before - 5


def test_the_twelve_sixteen_reference_gives_the_same_tables_over_connect(
    project, reference, over_connect
):
    shutil.copyfile(reference / "migration" / "rule_12_16.csv", project.folder / "crossings.csv")
    only = {"select": ["migration.migrants"], "keep": "migration.day_counts"}
    project.build(
        f"""
        [sources.crossings]
        path = "crossings.csv"

        [migration]
        rule = "12/16"
        years = {list(range(2000, 2031))}
        data_from = 2000-01-01
        data_through = 2033-01-01
        sensitivity_days = []
        """,
        **only,
    )
    # A table that is kept on request comes back, and the rule still runs on Spark.
    theirs = twin(project, over_connect, **only)
    days = "SELECT crossed_at, step, days_after FROM migration.day_counts ORDER BY ALL"
    assert theirs.rows(days) == project.rows(days) != []
    assert_alike(project, theirs, but=["migration.day_counts"])  # Each engine hashes in its own way
    assert "hunter2" not in theirs.value("SELECT config FROM meta.builds")


SEARCH = ("birth_groups", "filling_pairs", "interlocking_pairs")  # For second ids, in a sample


def generate(folder, settings):
    """Instants that are moved into a zone with daylight saving, and a provisional year."""
    import pyarrow

    ours = Project(folder).source("localities", LOCALITIES)
    crossings = oracle.random_crossings(random.Random(1), 2000, date(2017, 1, 1), date(2021, 3, 31))
    duckdb.from_arrow(pyarrow.Table.from_pylist([c._asdict() for c in crossings])).select(
        "person_id, direction, locality_id, timezone('UTC', crossed_at) AS crossed_at, "
        "DATE '1960-01-01' + (hash(person_id) % 20000)::INTEGER AS birth_date, "
        "['F', 'M', NULL][1 + (hash(crossed_at) % 3)::INTEGER] AS sex"
    ).write_parquet(str(ours.folder / "crossings.parquet"))
    (ours.folder / "sql" / "marts").mkdir(parents=True)
    (ours.folder / "sql" / "marts" / "traffic.sql").write_text(
        "SELECT direction, count(*) AS crossings FROM Staging.Crossings GROUP BY ALL; -- Ours\n"
    )
    return ours.configure(
        '[sources.crossings]\npath = "crossings.parquet"\ntime_zone = "Europe/Chisinau"\n'
        f"[migration]\ndata_from = 2017-01-01\ndata_through = 2021-03-31\n{settings}\n"
    )


@pytest.fixture(scope="module")
def generated(tmp_path_factory, spark, on_spark):
    """With each model's plans, the rows that it fetched, and those that each stage shuffled."""
    settings = 'years = [2018, 2020]\nrule = "12/16"\nmax_yearly_crossings = 9'
    ours = generate(tmp_path_factory.mktemp("generated"), settings).build()
    plans, fetched, shuffles, models = [], {}, {}, ["reading"]
    before = shuffled_rows(spark)
    with pytest.MonkeyPatch.context() as patch:
        for method in ("store", "fetch"):

            def watched(cluster, frame, method=getattr(Cluster, method)):  # noqa: B008
                result = method(cluster, frame)
                if models[-1] not in SEARCH:
                    plans.append(frame._jdf.queryExecution().executedPlan().toString())
                if method.__name__ == "fetch":
                    fetched.setdefault(models[-1], []).append(result)
                    for stage, rows in shuffled_rows(spark).items():
                        shuffles.setdefault(stage, 0 if models[-1] in SEARCH else rows)
                return result

            patch.setattr(Cluster, method, watched)

        def create(self, model, create=engine.SparkEngine.create):
            models.append(model.name.split(".")[1])
            create(self, model)

        patch.setattr(engine.SparkEngine, "create", create)
        theirs = twin(ours, on_spark)
    moved = sorted(rows for stage, rows in shuffles.items() if stage not in before)
    return SimpleNamespace(ours=ours, theirs=theirs, plans=plans, fetched=fetched, shuffles=moved)


def test_generated_itineraries_give_the_same_tables(generated):
    assert_alike(generated.ours, generated.theirs)
    assert generated.theirs.value("SELECT count(probability) FROM migration.explanations") > 20


def test_corrections_and_joined_ids_give_the_same_tables(project, on_spark):
    border = draw_border(400, 1, group_size=10).with_second_passports().losing(0.01, 0.03)
    with_border(project, border).source("aliases", border.aliases().splitlines()[:6]).build(
        '[migration]\nyears = [2019]\ncount_once = true\nexplain = "everyone"\n'
        "correct_unrecorded = true\njoin_documents = true"
    )
    assert project.value("SELECT count(*) FROM migration.joined_documents") > 5
    theirs = twin(project, on_spark)
    assert differing_tables(project.warehouse, theirs.warehouse) == []
    assert theirs.warnings == project.warnings


def subtrees(plan, operator):
    """The text of each such operator in a plan, with all that feeds it."""
    lines = [(len(line) - len(line.lstrip(" :+-")), line) for line in plan.splitlines()]
    for start, (depth, line) in enumerate(lines):
        if line[depth:].startswith(operator):
            ends = (n for n in range(start + 1, len(lines)) if lines[n][0] <= depth)
            yield [text[own:] for own, text in lines[start : next(ends, len(lines))]]


def test_the_crossings_are_shuffled_once(generated):
    kept = generated.theirs.quality("crossings", "kept")
    days = generated.theirs.value("SELECT count(*) FROM migration.daily_crossings")
    assert generated.shuffles[-1] == kept
    assert (
        generated.shuffles[-2] <= 4 * days < kept
    )  # Counts by day and direction, from two partitions
    shuffles = [tree for plan in generated.plans for tree in subtrees(plan, "Exchange")]
    by_person = {tree[0] for tree in shuffles if re.search("person_|traveller", tree[0])}
    assert len(by_person) == 1
    # Any other moves only what has been counted already.
    assert all(
        re.search("Aggregate|Limit", tree[1]) for tree in shuffles if tree[0] not in by_person
    )


def test_only_results_reach_the_driver(generated):
    broadcasts = [tree for plan in generated.plans for tree in subtrees(plan, "BroadcastExchange")]
    assert broadcasts
    assert not re.search("InMemory|ExistingRDD|FileScan", str(broadcasts))
    columns = {
        model: str([t.column_names for t in own]) for model, own in generated.fetched.items()
    }
    with_ids = {model for model, names in columns.items() if re.search("person_|one_id", names)}
    assert with_ids == {
        *("migrants", "excluded_persons", "frequent_crossers", "explained_steps"),
        *("described_candidates", "thinned_candidates", "interlocking_pairs"),
    }
    by_date = {"daily_crossings", "birth_dates", "birth_groups"}
    others = generated.fetched.keys() - with_ids - by_date
    assert max(table.num_rows for model in others for table in generated.fetched[model]) < 100


def test_a_failed_job_leaves_the_warehouse_and_names_no_one(project, spark, on_spark, capfd):
    with_crossings(project, itinerary("out 2019-03-01")).build(MIGRATION)
    before = project.warehouse.read_bytes()
    spark.sql(
        "CREATE VIEW failing AS SELECT CAST(concat('secret-', id) AS INT) AS person_id, "
        "'2019-03-01' AS crossed_at, 'in' AS direction, '' AS birth_date, '' AS sex FROM range(2)"
    )
    with pytest.raises(DataError, match="Spark failed with CAST_INVALID_INPUT") as failure:
        Project(project.folder).build(
            f'[sources.crossings]\ntable = "failing"\n{MIGRATION}{on_spark}'
        )
    assert "secret" not in str(failure.value) + "".join(capfd.readouterr())
    assert project.warehouse.read_bytes() == before


def test_own_sql_that_cannot_be_translated_is_refused(project, on_spark):
    (project.folder / "sql" / "marts").mkdir(parents=True)
    (project.folder / "sql" / "marts" / "ages.sql").write_text(
        "SELECT avg(crossed_on - birth_date) AS days FROM staging.crossings"
    )
    with_crossings(project, itinerary("out 2019-03-01")).build(MIGRATION, select=["marts.ages"])
    # Nothing but the engine has changed
    with pytest.raises(ConfigError, match=r"ages.sql reads the crossings.*crossed_on - "):
        project.build(MIGRATION + on_spark, select=["marts.ages"])


def test_a_table_that_changes_during_the_build_fails_it(project, spark, on_spark, monkeypatch):
    rows = project.folder / "rows.csv"
    rows.write_text("p,2019-03-01,in,,F\nq,2019-03-01,in,,\n")
    columns = ", ".join(f"{name} STRING" for name in CROSSINGS.split(",")[:5])
    spark.sql(f"CREATE TABLE changing ({columns}) USING csv LOCATION '{rows.as_uri()}'")
    load = engine.load_crossings

    def load_and_change(*arguments):
        loaded = load(*arguments)
        rows.write_text("p,2019-03-01,in,,F\nq,2019-03-01,up,,\n")
        return loaded

    monkeypatch.setattr(engine, "load_crossings", load_and_change)
    config = f'[sources.crossings]\ntable = "changing"\n{MIGRATION}{on_spark}'
    with pytest.raises(DataError, match="checked = 2, classified = 1"):
        project.build(config, select=["migration.daily_crossings"])
