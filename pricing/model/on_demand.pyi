from collections.abc import Callable

from pricing.model.times import Table

class OnDemand(Table):
    def __init__(self, places: int, function: Callable[[int, int], int]) -> None: ...
