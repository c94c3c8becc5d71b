"""The one SQLite file. A transaction is on the disk when it ends, and readers never wait for it."""

import shutil
import sqlite3
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from jrtjax.problem.errors import InputError, require
from jrtjax.problem.limits import MEGABYTE
from jrtjax.server.errors import Busy, NotStored

FORMAT_VERSION = 2
# How long to wait for another connection, such as that of `jrtjax user` or of a backup.
BUSY_SECONDS = 5.0
_BACKUP_PREFIX = ".unfinished-backup-"
_APPLICATION_ID = int.from_bytes(b"jrtj")


@dataclass(frozen=True)
class Schema:
    """The tables of one feature. Each migration is SQL or a function, and runs once. Released ones never change."""

    name: str
    migrations: tuple[str | Callable[[sqlite3.Connection], None], ...]


class Database:
    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, threading.Lock()
        self._idle_readers: list[sqlite3.Connection] = []
        with self._opening():
            path.touch(mode=0o600)
            self._writer = self._connect()
            try:
                self._prepare()
            except BaseException:
                self._writer.close()
                raise

    def _connect(self) -> sqlite3.Connection:
        return sqlite3.connect(self.path, timeout=BUSY_SECONDS, isolation_level=None, check_same_thread=False)

    def _prepare(self) -> None:
        def first(query: str) -> int:
            return self._writer.execute(query).fetchone()[0]

        if not first("SELECT count(*) FROM sqlite_master"):
            self._writer.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        require(first("PRAGMA application_id") == _APPLICATION_ID, f"{self.path} is some other program's database")
        self._require_known("database format", first("PRAGMA user_version"), FORMAT_VERSION)
        self._writer.executescript(
            "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA secure_delete = ON;"
            "CREATE TABLE IF NOT EXISTS schemas (name TEXT PRIMARY KEY, version INTEGER NOT NULL)"
        )

    def migrate(self, schema: Schema) -> None:
        """Run the migrations that this file has not had yet, all or none."""
        with self._opening(), self.transaction() as connection:
            stored = connection.execute("SELECT version FROM schemas WHERE name = ?", (schema.name,)).fetchone()
            done, known = stored[0] if stored else 0, len(schema.migrations)
            self._require_known(f"the {schema.name} tables' format", done, known)
            for migration in schema.migrations[done:]:
                run_script(connection, migration) if isinstance(migration, str) else migration(connection)
            if done < known:
                connection.execute("INSERT OR REPLACE INTO schemas VALUES (?, ?)", (schema.name, known))
                connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")

    def rows(self, query: str, *values: object) -> list[Any]:
        with self.reading() as connection:
            return connection.execute(query, values).fetchall()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A connection on which all queries see the database as of one moment."""
        try:
            connection = self._idle_readers.pop()
        except IndexError:
            connection = self._connect()
        connection.execute("BEGIN")
        try:
            yield connection
        finally:
            connection.rollback()
            self._idle_readers.append(connection)

    @contextmanager
    def transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._writer:
                self._writer.execute("BEGIN IMMEDIATE")
                yield self._writer
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_ERROR:
                # A mistake in the SQL says nothing about the disk.
                raise
            raise NotStored(f"The change was not made: it could not be stored ({error}). Is the disk full?") from error

    def erase_day(self, day: str) -> None:
        """Delete its rows from every table that has a column `day`. Follow with `purge`."""
        tables = "SELECT t.name FROM sqlite_master t, pragma_table_info(t.name) c WHERE t.type = 'table' AND c.name = ?"
        with self.transaction() as connection:
            for (table,) in connection.execute(tables, ("day",)).fetchall():
                connection.execute(f'DELETE FROM "{table}" WHERE day = ?', (day,))

    def purge(self) -> None:
        """Empty the write-ahead log, which goes on holding the text of deleted rows."""
        with self._lock:
            busy, *_ = self._writer.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
        if busy:
            raise Busy(
                "The records are erased, but a copy of them stays in the data folder while a backup or another"
                " program reads the database. Erase them again when that has finished."
            )

    def backup(self) -> tuple[int, Iterator[bytes]]:
        """The size and the bytes of one file that holds the whole database as of now. Changes go on meanwhile."""
        # Beside the database, where only the desk's user can read it. It goes when its bytes are no longer wanted.
        try:
            folder = tempfile.TemporaryDirectory(prefix=_BACKUP_PREFIX, dir=self.path.parent)
            path = Path(folder.name, self.path.name)
            with closing(self._connect()) as source, closing(sqlite3.connect(path)) as copy:
                source.backup(copy)
        except (OSError, sqlite3.OperationalError) as error:
            raise NotStored(
                "The backup could not be made: it needs as much room as the database. Is the disk full?"
            ) from error

        def chunks() -> Iterator[bytes]:
            with folder, path.open("rb") as file:
                yield from iter(lambda: file.read(MEGABYTE), b"")

        return path.stat().st_size, chunks()

    def remove_unfinished_backups(self) -> None:
        """A desk that was killed during a backup has left its copy behind."""
        for folder in self.path.parent.glob(f"{_BACKUP_PREFIX}*"):
            shutil.rmtree(folder, ignore_errors=True)

    def close(self) -> None:
        """Closing the last connection moves the write-ahead log into the database file."""
        while self._idle_readers:
            self._idle_readers.pop().close()
        with self._lock:
            self._writer.close()

    def _require_known(self, what: str, version: int, known: int) -> None:
        newer = f"{self.path}: {what} {version} is newer than this jrtjax reads ({known}); upgrade jrtjax"
        require(version <= known, newer)

    @contextmanager
    def _opening(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise InputError(f"{self.path} cannot be opened as the desk's database: {error}") from error


def run_script(connection: sqlite3.Connection, script: str) -> None:
    """Run several statements inside the open transaction, which `executescript` would commit."""
    statement = ""
    for part in script.split(";"):
        statement += f"{part};"
        if sqlite3.complete_statement(statement):
            connection.execute(statement)
            statement = ""
