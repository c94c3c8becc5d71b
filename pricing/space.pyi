from numpy.typing import ArrayLike

from pricing.instance import Instance

class Space:
    steps: int
    def __init__(self, instance: Instance, tails: ArrayLike, heads: ArrayLike) -> None: ...
    def clear(self) -> None: ...
