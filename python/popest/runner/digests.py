"""Digests of what a build depends on: files, values, and popest itself."""

import hashlib
import json
import re
import time
from collections.abc import Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, requires, version
from pathlib import Path

from popest.core.database import log_of
from popest.core.errors import DataError
from popest.core.resources import MACROS, PACKAGE, SQL

_SECOND = 10**9
# After each block the thread waits for the interpreter, which is busy planning the build. With
# the small blocks of hashlib.file_digest it would do little else.
_BLOCK_BYTES = 16 << 20


def digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts, default=str).encode()).hexdigest()


@cache
def release_digest() -> str:
    """popest's own files and its libraries' versions. Two commits can share a version number."""
    files = {*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.toml")}
    files |= {*SQL.rglob("*.sql"), *MACROS.rglob("*.sql")}
    versions = [version("popest")]
    for requirement in requires("popest") or ():
        with suppress(PackageNotFoundError):
            if "extra ==" not in requirement:
                versions.append(version(re.split(r"[^\w.-]", requirement)[0]))
    return digest(versions, sorted(hashlib.sha256(f.read_bytes()).hexdigest() for f in files))


def stamp(path: Path) -> str:
    """Changes with any write to the file. The ctime does so even if the mtime is put back."""
    statuses = (part.stat() for part in _with_log(path))
    return " ".join(f"{s.st_ino} {s.st_size} {s.st_mtime_ns} {s.st_ctime_ns}" for s in statuses)


def _with_log(path: Path) -> list[Path]:
    """The latest changes to a DuckDB file may still be in its log."""
    log = log_of(path)
    return [path, log] if log.exists() else [path]


class FileDigests:
    """The SHA-256 of files. One is read only if its stamp is not that of a known digest."""

    def __init__(self, known: Mapping[str, str]) -> None:
        self._known = known
        self._stamps: dict[Path, str] = {}
        self._digests: dict[Path, Future[str]] = {}
        self._settled: dict[Path, str] = {}

    def start(self, paths: Iterable[Path]) -> None:
        """Hash in the background."""
        pool = ThreadPoolExecutor(4)
        for path in paths:
            if path not in self._digests:
                self._stamps[path] = stamp(path)
                self._digests[path] = pool.submit(self._hash, path)
        pool.shutdown(wait=False)

    def __getitem__(self, path: Path) -> str:
        self.start([path])
        return self._digests[path].result()

    def refuse_if_changed(self, path: Path, label: str) -> None:
        if not path.exists() or stamp(path) != self._stamps[path]:
            raise DataError(
                f"{label} changed while it was being read. Build again once it is fully delivered."
            )

    def to_remember(self) -> dict[str, str]:
        found = {path: future.result() for path, future in self._digests.items()}
        return {key: found[path] for path, key in self._settled.items()}

    def _hash(self, path: Path) -> str:
        key = f"{path.resolve()} {self._stamps[path]}"
        if all(map(_is_settled, _with_log(path))):
            self._settled[path] = key
        return self._known.get(key) or _sha256(path)


def _sha256(path: Path) -> str:
    sha256 = hashlib.sha256()
    for part in _with_log(path):
        with part.open("rb") as stream:
            while block := stream.read(_BLOCK_BYTES):
                sha256.update(block)
    return sha256.hexdigest()


def _is_settled(path: Path) -> bool:
    """A second write within one tick of the file system's clock would leave the stamp as it is."""
    status = path.stat()
    tick = _SECOND // 50 if status.st_ctime_ns % (_SECOND // 100) else 2 * _SECOND
    return all(abs(time.time_ns() - t) > tick for t in (status.st_mtime_ns, status.st_ctime_ns))
