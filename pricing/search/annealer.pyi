from collections.abc import Mapping, Sequence

from pricing.model.deadline import Deadline
from pricing.search.plan import Plan
from pricing.search.shared_solution import SharedSolution

class Annealer:
    moves: int
    def __init__(
        self,
        shared: SharedSolution,
        plan: Plan,
        settings: dict[str, float],
        typical_trip: float,
        symmetric: bool,
        seed: int,
    ) -> None: ...
    @property
    def steps(self) -> int: ...
    def set_neighbours(self, neighbours: Sequence[int], width: int) -> None: ...
    def lock(self, slot: int, nodes: Sequence[int]) -> None: ...
    def load(
        self,
        routes: Sequence[Sequence[int]],
        positions: Sequence[Sequence[int]],
        starts: Sequence[int],
        in_taxis: Sequence[int],
        tolerant: bool,
    ) -> None: ...
    def fill(self, riders: Sequence[int]) -> None: ...
    def run(self, steps: int, acceptance: Mapping[str, float], deadline: Deadline) -> None: ...
