"""Users, log-ins and tokens. A token is 256 random bits, of which only the SHA-256 digest is stored."""

import datetime
import hashlib
import math
import secrets
import sqlite3
from dataclasses import dataclass
from typing import Literal

from jrtjax.problem.messages import shown
from jrtjax.problem.words import counted
from jrtjax.server.access import Role, User
from jrtjax.server.accounts import passwords
from jrtjax.server.accounts.users import check_name, check_password, name_key
from jrtjax.server.audit import Audit, Clock
from jrtjax.server.errors import DeskError, NotFound, Refused
from jrtjax.server.store.database import Database, Schema

SESSION_SECONDS = 14 * 3600
MOST_FAILURES, FAILURE_SECONDS = 5, 15 * 60

Kind = Literal["session", "api"]
_TABLES = """
CREATE TABLE users (
    key TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, password_hash TEXT NOT NULL, disabled INTEGER NOT NULL
);
CREATE TABLE tokens (
    id INTEGER PRIMARY KEY AUTOINCREMENT, digest BLOB NOT NULL UNIQUE, user TEXT NOT NULL, kind TEXT NOT NULL,
    label TEXT NOT NULL, created REAL NOT NULL, expires REAL NOT NULL
);
CREATE TABLE attempts (name_digest BLOB NOT NULL, at REAL NOT NULL)
"""


class WrongPassword(DeskError):
    status = 401


class TooManyFailures(DeskError):
    status = 429


@dataclass(frozen=True)
class Account:
    """`locked` is true while log-ins under this name are refused for too many failures."""

    name: str
    role: Role
    disabled: bool
    locked: bool


@dataclass(frozen=True)
class Token:
    """A session or an API token, without its secret."""

    id: int
    name: str
    role: Role
    kind: Kind
    label: str
    created: datetime.datetime
    expires: datetime.datetime


class Accounts:
    """`author` is the name that the audit trail records for a change."""

    def __init__(self, database: Database, clock: Clock = lambda: datetime.datetime.now(datetime.UTC)) -> None:
        database.migrate(Schema("accounts", (_TABLES,)))
        self._database, self._clock, self.audit = database, clock, Audit(database, "accounts", clock)

    def users(self) -> list[Account]:
        rows = self._database.rows("SELECT key, name, role, disabled FROM users ORDER BY key")
        return [Account(name, Role(role), bool(off), self._lockout(key) > 0) for key, name, role, off in rows]

    def user(self, name: str) -> Account:
        for account in self.users():
            if name_key(account.name) == name_key(name):
                return account
        raise NotFound(f"There is no user named {shown(name)}.")

    def add(self, name: str, role: Role, password: str, author: str) -> None:
        check_name(name)
        check_password(password)
        row = name_key(name), name, role, passwords.hashed(password)
        with self._database.transaction() as database:
            if not database.execute("INSERT OR IGNORE INTO users VALUES (?, ?, ?, ?, 0)", row).rowcount:
                raise Refused(f"There is a user named {name} already.")
            self.audit.record(database, author, f"Added {name} as {role}")

    def change(
        self,
        name: str,
        author: str,
        role: Role | None = None,
        password: str | None = None,
        disabled: bool | None = None,
    ) -> None:
        """A new password lifts a lock-out. It also revokes the user's sessions and API tokens, as disabling does."""
        name, key = self.user(name).name, name_key(name)
        if password is not None:
            check_password(password)
        stored = None if password is None else passwords.hashed(password)
        with self._database.transaction() as database:
            if role is not None:
                database.execute("UPDATE users SET role = ? WHERE key = ?", (role, key))
                self.audit.record(database, author, f"Made {name} {role}")
            if disabled is not None:
                database.execute("UPDATE users SET disabled = ? WHERE key = ?", (disabled, key))
                self.audit.record(database, author, f"{'Disabled' if disabled else 'Enabled'} {name}")
            if stored:
                database.execute("UPDATE users SET password_hash = ? WHERE key = ?", (stored, key))
                database.execute("DELETE FROM attempts WHERE name_digest = ?", (_digest(key),))
                self.audit.record(database, author, f"Set the password of {name}")
            if stored or disabled:
                database.execute("DELETE FROM tokens WHERE user = ?", (key,))

    def log_in(self, name: str, password: str) -> tuple[str, Token]:
        """Start a session, and return its secret. A name that does not exist is answered like a wrong password."""
        key = name_key(name)
        self._count_attempt(key)
        query = "SELECT password_hash FROM users WHERE key = ? AND NOT disabled"
        found = self._database.rows(query, key) if key.isprintable() else []
        stored = found[0][0] if found else None
        wrong = WrongPassword("The name or the password is wrong.")
        if not passwords.matches(stored, password) or stored is None:
            raise wrong
        renewed = passwords.hashed(password) if passwords.is_outdated(stored) else stored
        with self._database.transaction() as database:
            # The password may have been replaced, or the user disabled, while the hash was checked.
            update = "UPDATE users SET password_hash = ? WHERE key = ? AND password_hash = ? AND NOT disabled"
            if not database.execute(update, (renewed, key, stored)).rowcount:
                raise wrong
            database.execute("DELETE FROM attempts WHERE name_digest = ?", (_digest(key),))
            return self._issue(database, key, "session", "", SESSION_SECONDS)

    def issue_api_token(self, name: str, label: str, days: int, author: str) -> tuple[str, Token]:
        account = self.user(name)
        if account.disabled:
            raise Refused(f"{account.name} is disabled.")
        with self._database.transaction() as database:
            self.audit.record(database, author, f"Made the API token {label!r} for {account.name}")
            return self._issue(database, name_key(name), "api", label, days * 86400)

    def identify(self, secret: str) -> Token | None:
        """The token with this secret, unless it has expired or been revoked. Its role is its user's present one."""
        rows = self._database.rows(f"{_TOKENS} AND digest = ?", self._now(), _digest(secret))
        return _token(*rows[0]) if rows else None

    def tokens(self, user: User) -> list[Token]:
        """The tokens that this user may see and revoke: their own, or all of them for an administrator."""
        tokens = [_token(*row) for row in self._database.rows(f"{_TOKENS} ORDER BY id DESC", self._now())]
        return [token for token in tokens if user.role == Role.ADMINISTRATOR or token.name == user.name]

    def revoke(self, token_id: int, user: User) -> None:
        token = next((token for token in self.tokens(user) if token.id == token_id), None)
        if token is None:
            raise NotFound("There is no such session or token.")
        with self._database.transaction() as database:
            database.execute("DELETE FROM tokens WHERE id = ?", (token_id,))
            what = "a session" if token.kind == "session" else f"the API token {token.label!r}"
            self.audit.record(database, user.name, f"Ended {what} of {token.name}")

    def _now(self) -> float:
        return self._clock().timestamp()

    def _count_attempt(self, key: str) -> None:
        """An attempt counts as failed until it succeeds, so that parallel guesses cannot pass the limit."""
        with self._database.transaction() as database:
            if (seconds := self._lockout(key)) > 0:
                advice = f"Try again in {counted(math.ceil(seconds / 60), 'minute')}, or ask for a new password."
                raise TooManyFailures(f"Too many failed log-ins. {advice}", retry_after=math.ceil(seconds))
            database.execute("DELETE FROM attempts WHERE at < ?", (self._now() - FAILURE_SECONDS,))
            # Only a digest, since people type passwords into the name field.
            database.execute("INSERT INTO attempts VALUES (?, ?)", (_digest(key), self._now()))

    def _lockout(self, key: str) -> float:
        """Seconds until this name may try again; zero or less if it may now."""
        query = "SELECT at FROM attempts WHERE name_digest = ? ORDER BY at DESC LIMIT 1 OFFSET ?"
        rows = self._database.rows(query, _digest(key), MOST_FAILURES - 1)
        return rows[0][0] + FAILURE_SECONDS - self._now() if rows else 0

    def _issue(self, database: sqlite3.Connection, key: str, kind: Kind, label: str, seconds: int) -> tuple[str, Token]:
        secret, now = secrets.token_urlsafe(32), self._now()
        database.execute("DELETE FROM tokens WHERE expires <= ?", (now,))
        row = _digest(secret), key, kind, label, now, now + seconds
        database.execute("INSERT INTO tokens VALUES (NULL, ?, ?, ?, ?, ?, ?)", row)
        return secret, _token(*database.execute(f"{_TOKENS} AND digest = ?", (now, row[0])).fetchone())


_TOKENS = """
SELECT id, name, role, kind, label, created, expires FROM tokens JOIN users ON user = key
WHERE expires > ? AND NOT disabled
"""


def _token(number: int, name: str, role: str, kind: Kind, label: str, created: float, expires: float) -> Token:
    return Token(number, name, Role(role), kind, label, _moment(created), _moment(expires))


def _moment(seconds: float) -> datetime.datetime:
    return datetime.datetime.fromtimestamp(int(seconds), datetime.UTC)


def _digest(text: str) -> bytes:
    return hashlib.sha256(text.encode(errors="surrogatepass")).digest()
