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
    write_atomically(Path(path), service_draft(proposal))
    return proposal
