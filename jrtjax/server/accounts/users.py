"""The rules for users' names and passwords."""

import re
import unicodedata

from jrtjax.problem.errors import require
from jrtjax.server.access import TOKEN_HOLDER

SHORTEST_PASSWORD, LONGEST_PASSWORD = 8, 1024
LONGEST_NAME = 64


def name_key(name: str) -> str:
    """Names that differ only in case or Unicode form belong to one user."""
    return unicodedata.normalize("NFKC", name.strip()).casefold()


def check_name(name: str) -> None:
    shape = f"a user's name is a letter or digit, then up to {LONGEST_NAME - 1} letters, digits, spaces and . _ - @ + '"
    require(len(name) <= LONGEST_NAME and re.fullmatch(r"[^\W_][\w .@+'-]*(?<! )", name), shape)
    require(name_key(name) != TOKEN_HOLDER.name, f"the name {TOKEN_HOLDER.name} is reserved for the desk's own token")


def check_password(password: str) -> None:
    """Length is the only rule, as NIST SP 800-63B advises."""
    fits = SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD
    require(fits, f"a password has {SHORTEST_PASSWORD} to {LONGEST_PASSWORD:,} characters")
