from numpy.typing import ArrayLike

from pricing.halt import Halt
from pricing.pull import Pull
from pricing.space import Space

def scout(space: Space, prizes: ArrayLike, pull: Pull, rate: float, width: int, pickups: int, halt: Halt) -> None: ...
