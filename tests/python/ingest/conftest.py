import os
import shutil
import socket
import subprocess
import tempfile
import tomllib
from dataclasses import dataclass
from pathlib import Path
from textwrap import dedent

import pytest

from popest.config.sources import Source
from popest.ingest.load import load_table
from popest.ingest.request import Request
from popest.ingest.scratch import scratch_database
from popest.ingest.sources import open_source

PASSWORD = "s3cret-for-tests"


@dataclass
class Result:
    columns: dict[str, list]
    warnings: str
    rejected: list[tuple]
    detected: dict[str, str]

    def __getitem__(self, column):
        return self.columns[column]

    def rows(self, *columns):
        return list(zip(*(self.columns[column] for column in columns), strict=True))


@pytest.fixture
def read(tmp_path):
    """Read one source. `content` is text, bytes, a list of lines, or None to use `path`."""

    def read(kind, content=None, settings=""):
        if isinstance(content, list):
            content = "\n".join(content) + "\n"
        if content is not None:
            data = content.encode() if isinstance(content, str) else content
            (tmp_path / "input.csv").write_bytes(data)
        origin = {} if content is None else {"path": "input.csv"}
        config = Source(kind=kind, **origin, **tomllib.loads(dedent(settings)))
        with scratch_database() as connection:
            source = open_source(connection, tmp_path, kind, Request(config, f"[sources.{kind}]"))
            warnings = load_table(connection, [source])
            relation = connection.sql(f"FROM {source.table} ORDER BY _row")
            columns = zip(relation.columns, zip(*relation.fetchall(), strict=True), strict=True)
            rejected = connection.sql(
                "SELECT file, line, column_name, reason FROM raw.rejected_rows"
            )
            return Result(
                {name: list(values) for name, values in columns},
                "\n".join(warnings),
                rejected.fetchall(),
                source.files[0][0].findings.detected,
            )

    return read


@pytest.fixture(scope="session")
def url():
    """A server of the tests' own, on loopback, with day-first dates and a zone far from UTC."""
    found = [*Path("/usr/lib/postgresql").glob("*/bin/initdb"), shutil.which("initdb")]
    if not found[0]:
        pytest.skip("PostgreSQL is not installed")
    user = "nobody" if os.geteuid() == 0 else None  # The server refuses to run as root
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [Path(found[0]).with_name(program), "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, capture_output=True)

        run(
            "initdb",
            "-U",
            "analyst",
            "-A",
            "scram-sha-256",
            "--pwfile=password",
            "-N",
            "-E",
            "UTF8",
            "--no-locale",
        )
        options = f"-h 127.0.0.1 -p {port} -k '' -c DateStyle=German -c TimeZone=Asia/Tokyo"
        run("pg_ctl", "-w", "-l", "log", "-o", options, "start")
        try:
            yield f"postgresql://analyst:{PASSWORD}@127.0.0.1:{port}/postgres"
        finally:
            run("pg_ctl", "-m", "immediate", "stop")
