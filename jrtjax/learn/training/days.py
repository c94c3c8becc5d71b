"""Many days by name. Each is prepared when asked for, so a year's travel matrices are never in memory together."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from jrtjax.learn.settings import TrainingSettings
from jrtjax.problem.day import Day
from jrtjax.problem.errors import require
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips
from jrtjax.solver.model.prepare import prepare_day

FEWEST_DAYS = 3


class Days(Mapping[str, Day]):
    def __init__(
        self, bookings: Mapping[str, tuple[Trips, Service]], travel: Callable[[Trips, Service], TravelTimes]
    ) -> None:
        self.bookings = bookings
        self._travel = travel

    def __getitem__(self, name: str) -> Day:
        trips, service = self.bookings[name]
        # A day is sent to workers, and what the agency prints on manifests must stay here.
        trips = Trips(tuple(replace(trip, printed=()) for trip in trips), trips.skipped, trips.date)
        return prepare_day(trips, service, self._travel(trips, service))

    def __iter__(self) -> Iterator[str]:
        return iter(self.bookings)

    def __len__(self) -> int:
        return len(self.bookings)


class Split(NamedTuple):
    """Validation days steer the training. Held-out days only judge its result."""

    training: list[str]
    validation: list[str]
    held_out: list[str]


def split_days(sizes: Mapping[str, int], settings: TrainingSettings) -> Split:
    """Each part gets an even spread of light and busy days. No seed changes it, so that runs can be compared."""
    need = f"training needs at least {FEWEST_DAYS} days with trips to serve (to learn from, to validate and to judge)"
    require(len(sizes) >= FEWEST_DAYS, f"{need}, and has {len(sizes)}")
    names = sorted(sizes, key=lambda name: sizes[name])
    held_out = _evenly(names, round(len(names) * settings.held_out_share), spare=2)
    names = [name for name in names if name not in held_out]
    validation = _evenly(names, round(len(sizes) * settings.validation_share), spare=1)
    return Split([name for name in names if name not in validation], validation, held_out)


def _evenly(names: list[str], count: int, spare: int) -> list[str]:
    count = min(max(1, count), len(names) - spare)
    return [names[((2 * part + 1) * len(names) - 1) // (2 * count)] for part in range(count)]
