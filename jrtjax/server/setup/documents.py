"""The TOML document that the set-up form starts from: the stored service, a draft for an export, or both."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import tomlkit

from jrtjax.files.bookings.proposal import Proposal, propose
from jrtjax.files.bookings.rows import Upload
from jrtjax.files.service.draft import service_draft
from jrtjax.files.text import read_text
from jrtjax.problem.bookings import headers_in
from jrtjax.problem.limits import MAX_SETTINGS_BYTES

Columns = Mapping[str, str | Sequence[str]]
# Keys of [bookings] that describe one file, and would make another unreadable.
_OF_ONE_FILE = ("sheet", "encoding")


def stored_document(path: Path) -> Any:
    """The service file, or `jrtjax init`'s defaults if there is none yet."""
    return _parsed(path) if path.exists() else tomlkit.parse(service_draft(Proposal()))


def document_for(path: Path, export: Upload, sheet: str | None, chosen: Columns) -> tuple[Any, Proposal]:
    """The service with its columns guessed for this export. What was decided before stands wherever it still fits."""
    proposal = propose(export, sheet, chosen)
    if not path.exists():
        return tomlkit.parse(service_draft(proposal)), proposal
    document = _parsed(path)
    stored = document.unwrap()
    fitting = {
        column: headers
        for column, headers in stored.get("columns", {}).items()
        if set(headers_in(headers)) <= set(proposal.headers) and (headers or column not in proposal.missing)
    }
    proposal = propose(export, sheet, {**fitting, **chosen})
    draft = tomlkit.parse(service_draft(proposal)).unwrap()
    old_codes, new_codes = stored.get("codes", {}), draft.get("codes", {})
    kept_codes = {column: words for column, words in old_codes.items() if column in fitting and column not in chosen}
    codes = {column: new_codes.get(column, {}) | kept_codes.get(column, {}) for column in new_codes | kept_codes}
    settings = {key: value for key, value in stored.get("bookings", {}).items() if key not in _OF_ONE_FILE}
    for name, table in ("columns", draft["columns"]), ("codes", codes), ("bookings", settings | draft["bookings"]):
        document.pop(name, None)
        document.update({name: table} if table else {})
    return document, proposal


def _parsed(path: Path) -> Any:
    return tomlkit.parse(read_text(path, MAX_SETTINGS_BYTES))
