"""Who may use the desk: the holder of its token, under a name that the desk knows itself by."""

import os
import secrets
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from jrtjax.files.atomic import write_atomically
from jrtjax.problem.errors import InputError, require

TOKEN_VARIABLE = "JRTJAX_TOKEN"
LOOPBACK = ("127.0.0.1", "localhost", "::1")


@dataclass(frozen=True)
class Access:
    """`public_url` is the address that browsers use, where a proxy or a name of its own stands before the desk."""

    token: str
    host: str = LOOPBACK[0]
    public_url: str | None = None

    def __post_init__(self) -> None:
        if self.public_url is not None:
            scheme, _, authority = self.public_url.rstrip("/").partition("://")
            whole = scheme in ("http", "https") and _host_name(authority)
            require(whole, "--public-url must be a scheme and a host with no path, such as https://desk.example.org")

    def admits(self, authorization: str) -> bool:
        scheme, _, token = authorization.partition(" ")
        return scheme.lower() == "bearer" and secrets.compare_digest(token.strip().encode(), self.token.encode())

    def knows_host(self, header: str, own_address: str) -> bool:
        """Any other name may be a stranger's site, pointed at this machine."""
        public = urlsplit(self.public_url or "").hostname or own_address
        return _host_name(header) in (*LOOPBACK, self.host.lower(), own_address, public)

    def knows_origin(self, origin: str, host_header: str) -> bool:
        return origin.lower() in (f"http://{host_header.lower()}", (self.public_url or "").rstrip("/").lower())


def token_for(folder: Path) -> tuple[str, bool]:
    """The token from the environment, or else the folder's own; and whether it has only now been made."""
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


def _host_name(authority: str) -> str | None:
    try:
        parts = urlsplit(f"//{authority}")
        _ = parts.port
    except ValueError:
        return None
    return parts.hostname if parts.netloc == authority and "@" not in authority else None
