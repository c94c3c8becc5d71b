from numpy.typing import ArrayLike

from pricing.model.instance import Instance

class ArcPrizes: ...

class StateSpace:
    steps: int
    def __init__(self, instance: Instance, tails: ArrayLike, heads: ArrayLike) -> None: ...
    def clear(self) -> None: ...
