"""What a search must keep of a schedule that is already in use."""

from dataclasses import KW_ONLY, dataclass

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.day import Day, Flags, Ints


@dataclass(frozen=True)
class Commitments:
    """Tours are numbered as they were given to the search. A trip *moves* if it is served, but not by its home tour."""

    # By trip: what serving it is worth. At -1 it is never served.
    weight: Ints | NDArray[np.int64]
    # By tour: how many of its first stops have been made, and stay as they are.
    locked: tuple[int, ...] = ()
    # By trip: the tour that it should stay on, or -1.
    home: Ints | None = None
    # The price of one move, in seconds of driving.
    move_cost: int = 0
    _: KW_ONLY
    # By trip: it is locked to its home tour, and may not move.
    stays: Flags | None = None
    max_moves: int | None = None
    # Whether a tour that has a `start` keeps it.
    keep_starts: bool = False
    # With [delays]: whether the on-time target limits the search. If not, expected lateness only has a price.
    punctual: bool = True

    @classmethod
    def none(cls, day: Day) -> "Commitments":
        """For a day that is planned afresh: one unit of precedence outweighs all the trips together."""
        return cls(1 + day.precedence * (day.size + 1))
