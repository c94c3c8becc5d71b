"""Road times already fetched from one server, in an SQLite file with a row for each origin.

The table `origins` holds seconds. `lengths` holds metres in the same way, and may lack any of them.
"""

import contextlib
import hashlib
import sqlite3
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.errors import InputError, require

FORMAT_VERSION = 1
SECONDS, METERS = "origins", "lengths"
_PAIR = np.dtype([("destination", "<i8"), ("amount", "<i4")])
_TABLE = "CREATE TABLE IF NOT EXISTS {} (origin INTEGER PRIMARY KEY, snap REAL, pairs BLOB, checksum INTEGER)"


class Known(NamedTuple):
    """What is known of one origin. Points are packed into one integer each, and destinations are sorted."""

    snap: float
    destinations: NDArray[np.int64]
    amounts: NDArray[np.int32]


def cache_path(folder: str, url: str) -> Path:
    return Path(folder) / f"{hashlib.sha256(url.rstrip('/').encode()).hexdigest()[:16]}.sqlite"


@contextlib.contextmanager
def open_cache(path: Path | None) -> Iterator["OsrmCache"]:
    """With no path, the cache is temporary."""
    try:
        if path:
            # The file is private, since it holds riders' coordinates.
            path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with contextlib.closing(sqlite3.connect(path or ":memory:", timeout=30)) as connection:
            yield OsrmCache(connection, path)
    except (OSError, sqlite3.Error) as error:
        code = getattr(error, "sqlite_errorname", "")
        if isinstance(error, OSError) or code.startswith(("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_FULL")):
            raise InputError(f"cannot write the OSRM cache {path}: {error}; set travel.osrm_cache") from error
        if code.startswith(("SQLITE_BUSY", "SQLITE_IOERR")):
            raise InputError(f"cannot use the OSRM cache {path}: {error}") from error
        raise _damaged(path) from error


class OsrmCache:
    def __init__(self, connection: sqlite3.Connection, path: Path | None) -> None:
        self._connection, self._path = connection, path
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        newer = f"the OSRM cache {path} has format version {version}; this jrtjax reads up to {FORMAT_VERSION}"
        require(version <= FORMAT_VERSION, f"{newer}. Upgrade it, or delete the file.")
        if version == 0:
            connection.execute(_TABLE.format(SECONDS))
            connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
        self._tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")} | {SECONDS}

    def get(self, kind: str, origin: int) -> Known | None:
        query = f"SELECT snap, pairs, checksum FROM {kind} WHERE origin = ?"
        row = self._connection.execute(query, (origin,)).fetchone() if kind in self._tables else None
        if row is None:
            return None
        snap, pairs, checksum = row
        if not isinstance(snap, float) or not isinstance(pairs, bytes) or checksum != _checksum(origin, snap, pairs):
            raise _damaged(self._path)
        table = np.frombuffer(pairs, _PAIR, len(pairs) // _PAIR.itemsize)
        return Known(snap, table["destination"], table["amount"])

    def add(self, kind: str, origins: dict[int, Known]) -> None:
        """Store the rows in one transaction, so that a killed run leaves all of them or none."""
        self._connection.execute(_TABLE.format(kind))
        self._tables.add(kind)
        with self._connection:
            for origin, new in origins.items():
                both = [new, self.get(kind, origin) or new]
                destinations, first = np.unique(np.concatenate([k.destinations for k in both]), return_index=True)
                table = np.empty(len(first), _PAIR)
                table["destination"], table["amount"] = destinations, np.concatenate([k.amounts for k in both])[first]
                row = origin, float(new.snap), table.tobytes()
                self._connection.execute(f"REPLACE INTO {kind} VALUES (?, ?, ?, ?)", (*row, _checksum(*row)))


def _checksum(origin: int, snap: float, pairs: bytes) -> int:
    return zlib.crc32(pairs, zlib.crc32(struct.pack("<qd", origin, snap)))


def _damaged(path: Path | None) -> InputError:
    return InputError(f"the OSRM cache {path} is damaged; delete it, and the times will be fetched again")
