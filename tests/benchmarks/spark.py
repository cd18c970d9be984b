"""Builds the same synthetic crossings on DuckDB and on Spark, and compares tables and times.

python tests/benchmarks/spark.py [PART ...] [--folder DIR] [--persons N]

`speed` uses 20 million crossings. `lost_worker` starts a standalone master and two workers on
loopback, and kills one of them once it holds shuffled crossings.
"""

import argparse
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import duckdb
import pyspark
from classification import LOCALITIES, PERSONS, crossings, generate

sys.path.append(str(Path(__file__).parents[1]))
from spark_support import differing_tables, free_port

SPARK_CLASS = Path(pyspark.__file__).with_name("bin") / "spark-class"
LOOPBACK = {**os.environ, "SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}


def project(path, name, master=None, conf=""):
    folder = path.with_name(name)
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "events").mkdir(parents=True)
    localities = generate(path.with_name("localities.csv"), LOCALITIES)
    spark = f"""
        [spark]
        master = "{master}"
        [spark.conf]
        spark.eventLog.enabled = true
        spark.eventLog.dir = "{folder / "events"}"
        spark.eventLog.compress = false
        spark.eventLog.logBlockUpdates.enabled = true
        spark.eventLog.rolling.enabled = false
        {conf}
    """
    (folder / "popest.toml").write_text(
        f"[sources.crossings]\npath = '{path}'\n[sources.localities]\npath = '{localities}'\n"
        f"[migration]\nyears = [2019]\n{spark if master else ''}"
    )
    return folder


def build(folder, meanwhile=lambda process: None):
    started = time.perf_counter()
    command = [sys.executable, "-m", "popest", "build", "-p", folder]
    with tempfile.TemporaryFile() as log:
        with subprocess.Popen(command, stdout=log, stderr=log, env=LOOPBACK) as process:
            meanwhile(process)
        if process.returncode:
            log.seek(0)
            raise SystemExit(log.read().decode())
    return time.perf_counter() - started


def events(folder, kind):
    lines = (line for log in (folder / "events").glob("[!.]*") for line in log.open())
    wanted = f'{{"Event":"SparkListener{kind}"'
    return [json.loads(line) for line in lines if line.startswith(wanted) and line.endswith("\n")]


def stages(folder):
    """Spark's own metrics for each stage that has ended."""
    return [
        {
            metric["Name"].removeprefix("internal.metrics."): metric["Value"]
            for metric in event["Stage Info"]["Accumulables"]
        }
        for event in events(folder, "StageCompleted")
    ]


def count(path):
    return duckdb.execute("SELECT count(*) FROM read_parquet(?)", [str(path)]).fetchone()[0]


def compare(ours, theirs):
    if tables := differing_tables(ours / "warehouse.duckdb", theirs / "warehouse.duckdb"):
        raise SystemExit(f"These tables differ: {', '.join(tables)}")
    print("Every table is the same on both engines")


def speed(folder, persons):
    path = crossings(folder, persons or PERSONS)
    rows = count(path)
    print(f"{rows:,} synthetic crossings, {os.cpu_count()} cores")
    ours = project(path, "duckdb")
    theirs = project(path, "spark", "local[*]", 'spark.driver.memory = "6g"')
    local, remote = build(ours), build(theirs)
    print(f"DuckDB {local:.1f} s, Spark {remote:.1f} s: {remote / local:.1f} times as long")
    compare(ours, theirs)

    found = stages(theirs)
    *others, largest = sorted(found, key=lambda s: s.get("shuffle.write.recordsWritten", 0))
    moved, size = (largest[f"shuffle.write.{unit}Written"] for unit in ("records", "bytes"))
    rest = sum(stage.get("shuffle.write.recordsWritten", 0) for stage in others)
    print(
        f"One shuffle of {moved:,} rows, {size / moved:.1f} bytes each; all others, {rest:,} rows"
    )
    for label, metric, unit in (
        ("Sent to the driver", "resultSize", "bytes"),
        ("Spilled to disk", "diskBytesSpilled", "bytes"),
        ("Time in tasks", "executorRunTime", "ms"),
    ):
        total = sum(stage.get(metric, 0) for stage in found)
        print(f"{label}: {total:,} {unit}, or {total / rows:.3g} a crossing")
    print(f"Kept on the workers: {stored_bytes(theirs) / rows:.1f} bytes a crossing")


def stored_bytes(folder):
    blocks = {}
    for event in events(folder, "BlockUpdated"):
        block = event["Block Updated Info"]
        if block["Block ID"].startswith("rdd"):
            size = block["Memory Size"] + block["Disk Size"]
            blocks[block["Block ID"]] = max(size, blocks.get(block["Block ID"], 0))
    return sum(blocks.values())


@contextmanager
def daemon(folder, kind, *arguments):
    """A master or a worker, in a process group of its own with its executors."""
    name = f"org.apache.spark.deploy.{kind.lower()}.{kind}"
    command = [SPARK_CLASS, name, "--host", "127.0.0.1", "--webui-port", free_port(), *arguments]
    settings = {
        "SPARK_LOCAL_DIRS": str(folder),
        "SPARK_DAEMON_JAVA_OPTS": "-Dspark.master.rest.enabled=false -Dspark.worker.timeout=20",
    }
    with (folder / f"{kind}.log").open("a") as log:
        process = subprocess.Popen(
            list(map(str, command)),
            env=LOOPBACK | settings,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def lost_worker(folder, persons):
    path = crossings(folder, persons or 20_000)
    rows, port = count(path), free_port()
    master = f"spark://127.0.0.1:{port}"
    conf = """
        spark.driver.host = "127.0.0.1"
        spark.driver.bindAddress = "127.0.0.1"
        spark.ui.enabled = false
        spark.sql.shuffle.partitions = 4
        spark.sql.files.minPartitionNum = 4
    """
    ours, theirs = project(path, "duckdb"), project(path, "standalone", master, conf)
    build(ours)
    with ExitStack() as held:
        held.enter_context(daemon(theirs, "Master", "--port", port))
        share = ["--cores", 1, "--memory", "1g"]
        workers = [
            held.enter_context(daemon(theirs, "Worker", *share, "-d", theirs / name, master))
            for name in ("first", "second")
        ]

        def kill_part_way(build):
            """By then each worker holds crossings, and tables made from them."""
            while build.poll() is None:
                moved = [s.get("shuffle.write.recordsWritten") for s in stages(theirs)]
                if rows in moved[:-12]:
                    os.killpg(workers[0].pid, signal.SIGKILL)
                    print(f"Killed a worker and its executor after {len(moved)} stages")
                    return
                time.sleep(0.5)
            raise SystemExit("The build ended before a worker could be killed")

        seconds = build(theirs, kill_part_way)
    added, lost = (len(events(theirs, f"Executor{what}")) for what in ("Added", "Removed"))
    print(f"{rows:,} synthetic crossings in {seconds:.0f} s; {lost} of {added} executors lost")
    if not lost:
        raise SystemExit("Spark did not notice the loss")
    compare(ours, theirs)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (speed, lost_worker)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}")
    parser.add_argument("--folder", type=Path, help="keep the generated files here")
    parser.add_argument("--persons", type=int, help="each crosses about 12 times")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or parts:
            parts[name]((arguments.folder or Path(scratch)).resolve(), arguments.persons)
