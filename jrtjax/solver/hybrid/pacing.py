"""How the default method divides its time. Each step asks here for its budget, or whether it is worth taking."""

from dataclasses import dataclass

from jrtjax.problem.errors import require
from jrtjax.solver.budget import Budget
from jrtjax.solver.model.arcs import COMPLETE_TRIPS


@dataclass(frozen=True)
class HybridSettings:
    """The `[hybrid]` section; docs/method.md explains each key. `*_from` is seconds for 100 trips."""

    dives_from: float = 0.35
    proof_from: float = 0.75
    proof_share: float = 0.8
    search_share: float = 0.15
    finale_share: float = 0.12
    settling_share: float = 0.03
    steer: bool = True
    cost_share: float = 0.2

    def __post_init__(self) -> None:
        for name in "proof_share", "search_share", "finale_share", "settling_share", "cost_share":
            require(0 <= getattr(self, name) <= 1, f"{name} must be 0 to 1")
        require(min(self.dives_from, self.proof_from) >= 0, "dives_from and proof_from cannot be negative")


@dataclass(frozen=True)
class Pacing:
    settings: HybridSettings
    trips: int
    threads: int
    priced: bool = False

    def serving(self, budget: Budget) -> Budget:
        return budget.share(1 - (self.settings.cost_share if self.priced else self.settings.settling_share))

    def first_cooling(self, budget: Budget) -> Budget:
        return budget.part(min(0.1 * budget.left, 0.001 * self.trips))

    def arc_model(self, budget: Budget) -> Budget:
        """For the arc-based MILP, which proves the optimum of up to ten trips in a moment."""
        return budget.share(0.5 if self.trips <= 10 else 0)

    def affords_steering(self, budget: Budget) -> bool:
        """Whether there is time to score the arcs for the search. It takes a thread 0.4 to 1 ms a trip."""
        return self.settings.steer and budget.left > 0.002 * self.trips

    def affords_dives(self, seconds: float) -> bool:
        return self.trips <= COMPLETE_TRIPS and seconds > self._grown(self.settings.dives_from, 1.5)

    def proof_and_dives(self, budget: Budget) -> Budget:
        return budget.share(1 - self.settings.finale_share)

    def search_seconds(self, seconds: float) -> float:
        """A thread that would have no time left for a dive searches throughout."""
        share = self.settings.search_share
        return (share if self.threads == 1 or self.affords_dives((1 - share) * seconds / 1.5) else 1) * seconds

    def proof(self, budget: Budget, seconds: float) -> tuple[Budget, float]:
        """Its budget, and the share that it must promise to take off the bound.

        Where time is short for a proof, it takes up a whole thread, so it is made only if it promises much.
        """
        if self.time_is_short(seconds):
            return budget.share(1), 0.03
        return budget.part(self._proof_seconds(seconds)), 0.0

    def root(self, budget: Budget) -> Budget:
        return budget.share(0.1)

    def dive_length(self, budget: Budget) -> float:
        """The seconds for a dive and its polish. With time to spare a thread makes about six; longer ones do better."""
        return max(self._grown(0.9, 2), budget.left / 6)

    def arcs_a_stop(self, seconds: float) -> float:
        """The arcs to price in the first dive. A short dive needs quick rounds, and none gains from over 30."""
        return min(30, max(15, 15 * (seconds / self._grown(0.12, 2)) ** 0.5))

    def one_dive(self, budget: Budget, length: float) -> Budget:
        return budget.part(budget.left / max(1, int(budget.left / length)))

    def before_polish(self, budget: Budget) -> Budget:
        return budget.share(1 - 0.15)

    def cost_proof(self, budget: Budget) -> Budget:
        if self.time_is_short(budget.left):
            return budget.share(0.95)
        return budget.part(self._proof_seconds(budget.left))

    def surcharged(self, budget: Budget, costs_differ: bool) -> Budget:
        """For the part of a cooling that puts a surcharge on driving."""
        return budget.share(0.7 if costs_differ else 0.96)

    def cost_cooling(self, budget: Budget, done: int) -> tuple[Budget, float]:
        """A cooling twice as long as the last, and its heat: with little time, a hot start would not get back down."""
        length = 0.008 * self.trips * 2**done
        heat = 1.0 if budget.left >= length / 4 else 0.5
        return budget.part(length if budget.left >= 3 * length else budget.left), heat

    def time_is_short(self, seconds: float) -> bool:
        """Whether a proof can be made only by giving it a thread throughout."""
        ample = self._grown(self.settings.proof_from, 3)
        return self.threads > 1 and self.settings.proof_share > 0 and max(10, ample / 6) <= seconds <= ample

    def _proof_seconds(self, seconds: float) -> float:
        affordable = seconds > self._grown(self.settings.proof_from, 3)
        return self.settings.proof_share * seconds / (3 if self.threads == 1 else 1) if affordable else 0

    def _grown(self, at_100_trips: float, power: float) -> float:
        return at_100_trips * (self.trips / 100) ** power
