from numpy.typing import ArrayLike

from pricing.labeling.state_space import ArcPrizes, StateSpace
from pricing.model.deadline import Deadline

def beam_search(
    space: StateSpace,
    prizes: ArrayLike,
    arc_prizes: ArcPrizes,
    rate: float,
    width: int,
    pickups: int,
    deadline: Deadline,
) -> None: ...
