"""The entries of a day's log. Each holds its effect, so replaying the log needs no search and is exact."""

from dataclasses import dataclass

from jrtjax.operations.events import Event
from jrtjax.operations.state import DayState, Patch, patch_between, patched

__all__ = ["Entry", "Patch", "patch_between", "replayed"]


@dataclass(frozen=True)
class Entry:
    """Events that were applied together at the day's time `now`, and what they changed."""

    events: tuple[Event, ...]
    now: int | None
    patch: Patch


def replayed(state: DayState, entry: Entry) -> DayState:
    return patched(state, entry.patch)
