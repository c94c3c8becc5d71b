"""What a dispatcher reports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from jrtjax.problem.schedule import Stop


@dataclass(frozen=True)
class News:
    """`late` gives seconds by vehicle, and `ready` the time of day by will-call trip.

    `done` has stops that were made, at their real times. `expected` has stops that are still to be made.
    """

    now: int
    cancel: Sequence[str]
    no_show: Sequence[str]
    out_of_service: Sequence[str]
    late: Mapping[str, int]
    done: Sequence[Stop]
    expected: Sequence[Stop]
    ready: Mapping[str, int]
