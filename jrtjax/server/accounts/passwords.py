"""Password hashing with Argon2id (RFC 9106), at argon2-cffi's default cost."""

import threading
import unicodedata

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

HASHER = PasswordHasher()
# A hash takes 64 MB and several threads, so a burst of log-ins must not run them all at once.
_ONE_AT_A_TIME = threading.Lock()


def hashed(password: str) -> str:
    with _ONE_AT_A_TIME:
        return HASHER.hash(_encoded(password))


def matches(stored: str | None, password: str) -> bool:
    """With no stored hash this takes just as long, so that timing does not reveal which names exist."""
    if stored is None:
        hashed(password)
        return False
    try:
        with _ONE_AT_A_TIME:
            return HASHER.verify(stored, _encoded(password))
    except (VerificationError, InvalidHashError):
        return False


def is_outdated(stored: str) -> bool:
    return HASHER.check_needs_rehash(stored)


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they compose accents."""
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")
