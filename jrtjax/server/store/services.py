"""The rules that each day was run under, stored once and named by a fingerprint."""

import hashlib
import os
from functools import lru_cache

from pydantic import TypeAdapter

from jrtjax.problem.service import Service
from jrtjax.server.store.database import Database

_SERVICE = TypeAdapter(Service)


class Services:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._known: dict[str, Service] = {}

    def keep(self, service: Service, fingerprint: str) -> None:
        if fingerprint not in self._known:
            # With its defaults, which a later version may change.
            content = _SERVICE.dump_json(service).decode()
            with self._database.transaction() as connection:
                connection.execute("INSERT OR IGNORE INTO services VALUES (?, ?)", (fingerprint, content))
            self._known[fingerprint] = service

    def assume(self, service: Service) -> None:
        """Format 1 judged every day by the present service. Its days take that as theirs, and keep it once past."""
        if self._database.rows("SELECT 1 FROM days WHERE service IS NULL AND day != 'sample'"):
            self.keep(service, fingerprint := fingerprint_of(service))
            with self._database.transaction() as connection:
                connection.execute(
                    "UPDATE days SET service = ? WHERE service IS NULL AND day != 'sample'", (fingerprint,)
                )

    def __getitem__(self, fingerprint: str) -> Service:
        if fingerprint not in self._known:
            ((content,),) = self._database.rows("SELECT content FROM services WHERE fingerprint = ?", fingerprint)
            self._known[fingerprint] = _SERVICE.validate_json(content, extra="forbid")
        return self._known[fingerprint]


def fingerprint_of(service: Service) -> str:
    """It covers the contents of the matrix and the map, since other travel times make a proven bound false."""
    files = [_file_digest(path) for path in (service.travel.matrix, service.travel.map) if path]
    # Without defaults, a field that a later version adds leaves the fingerprint as it was.
    stated = _SERVICE.dump_json(service, exclude_defaults=True).decode()
    return hashlib.sha256(" ".join([stated, *files]).encode()).hexdigest()[:16]


def _file_digest(path: str) -> str:
    try:
        status = os.stat(path)
        return _digest(path, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        # Whatever needs travel times reports the missing file.
        return "unreadable"


@lru_cache(maxsize=16)
def _digest(path: str, *_version: int) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
