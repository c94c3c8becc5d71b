"""A first service file for an agency's bookings."""

import os
from pathlib import Path
from typing import Any

from jrtjax.files.atomic import write_atomically
from jrtjax.files.bookings.proposal import Proposal, propose
from jrtjax.files.service.draft import service_draft
from jrtjax.problem.errors import require


def propose_service(source: Any, path: str | os.PathLike[str], *, sheet: str | None = None) -> Proposal:
    """Write a commented service file for the bookings in `source`. A file that is already there is never replaced."""
    require(not os.path.lexists(path), f"{path} exists already, and is left as it is; choose another name with --out")
    proposal = propose(source, sheet)
    write_atomically(Path(path), service_draft(proposal, _map_beside(source, Path(path).absolute().parent)))
    return proposal


def _map_beside(source: Any, folder: Path) -> str | None:
    """The one map in the bookings' folder, as a service file in `folder` would name it."""
    maps = list(Path(source).absolute().parent.glob("*.osm.pbf")) if isinstance(source, str | os.PathLike) else []
    if len(maps) != 1:
        return None
    return (maps[0].relative_to(folder) if maps[0].is_relative_to(folder) else maps[0]).as_posix()
