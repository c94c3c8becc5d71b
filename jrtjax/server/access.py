"""Users and their roles, the desk's own token, and the host names and origins that it answers to."""

import os
import secrets
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from urllib.parse import urlsplit

from jrtjax.files.atomic import write_atomically
from jrtjax.problem.errors import InputError, require

TOKEN_VARIABLE = "JRTJAX_TOKEN"
LOOPBACK = ("127.0.0.1", "localhost", "::1")


class Role(StrEnum):
    ADMINISTRATOR = "administrator"
    SCHEDULER = "scheduler"
    CALL_TAKER = "call-taker"
    DRIVER = "driver"
    VIEWER = "viewer"


@dataclass(frozen=True)
class User:
    """`name` is what the history records as the author of a change."""

    name: str
    role: Role


# Whoever holds the desk's own token: JRTJAX_TOKEN, or the data folder's `token` file.
TOKEN_HOLDER = User("token", Role.ADMINISTRATOR)


@dataclass(frozen=True)
class Access:
    """`public_url` is the address that browsers use, when the desk is behind a proxy or has a DNS name."""

    token: str
    host: str = LOOPBACK[0]
    public_url: str | None = None

    def __post_init__(self) -> None:
        if self.public_url is not None:
            scheme, _, authority = self.public_url.rstrip("/").lower().partition("://")
            whole = scheme in ("http", "https") and _host_name(authority)
            require(whole, "--public-url must be a scheme and a host with no path, such as https://desk.example.org")

    def is_own_token(self, token: str) -> bool:
        return secrets.compare_digest(token.encode(), self.token.encode())

    def knows_host(self, header: str, own_address: str) -> bool:
        """An unknown name may be another site's, pointed at this machine by DNS rebinding."""
        public = urlsplit(self.public_url or "").hostname or own_address
        return _host_name(header) in (*LOOPBACK, self.host.lower(), own_address, public)

    def knows_origin(self, origin: str, host_header: str) -> bool:
        return _origin(origin) in (_origin(f"http://{host_header}"), self.public_url and _origin(self.public_url))


def token_for(folder: Path) -> tuple[str, bool]:
    """The token from the environment, or else the folder's own; and whether this call created it."""
    path = folder / "token"
    if token := os.environ.get(TOKEN_VARIABLE, "").strip():
        return _usable(token, TOKEN_VARIABLE), False
    if made := not path.exists():
        write_atomically(path, f"{secrets.token_urlsafe(24)}\n")
    return _usable(path.read_text(encoding="ascii", errors="replace").strip(), str(path)), made


def _usable(token: str, source: str) -> str:
    if not (token and token.isascii() and token.isprintable()):
        raise InputError(f"{source} must hold a token of ASCII letters, digits and punctuation")
    return token


def _origin(url: str) -> str:
    """The URL as a browser writes it in `Origin`: in lower case, and without the scheme's default port."""
    url = url.rstrip("/").lower()
    return url.removesuffix(":443" if url.startswith("https:") else ":80")


def _host_name(authority: str) -> str | None:
    try:
        parts = urlsplit(f"//{authority}")
        _ = parts.port
    except ValueError:
        return None
    return parts.hostname if parts.netloc == authority and "@" not in authority else None
