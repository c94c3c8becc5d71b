"""What every method is given, and what it hands back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from jrtjax.problem.day import Arcs, Day, Floats, Tour
from jrtjax.solver.budget import Budget

# One score for each arc; a higher one is more worth pricing.
Scorer = Callable[[Day, Arcs], Floats]
# Called with each better set of tours (or None) and each better bound (or None), from any thread.
Listener = Callable[[Sequence[Tour] | None, int | None], None]


def _ignore(tours: Sequence[Tour] | None, upper_bound: int | None) -> None:
    return None


@dataclass(frozen=True)
class Task:
    day: Day
    budget: Budget
    scorer: Scorer
    tau: float = 10.0
    seed: int = 0
    threads: int = 1
    start: Sequence[Tour] = ()
    listener: Listener = _ignore
    cost_listener: Callable[[float], None] = lambda lower_bound: None

    @property
    def thread_count(self) -> int:
        """Threads race each other, so a run that must repeat exactly has one."""
        return 1 if self.budget.counted else self.threads


@dataclass(frozen=True)
class Outcome:
    """Tours that keep every rule, and a proven bound on the trips that any schedule serves."""

    tours: Sequence[Tour]
    upper_bound: int
    statistics: Mapping[str, float] = field(default_factory=dict)
    # Where the day is priced: no schedule that serves as many trips as `tours` costs less.
    cost_lower_bound: float = 0.0
