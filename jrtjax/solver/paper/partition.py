"""From the master's cover to a schedule, only ever by taking trips out."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from jrtjax.problem.clock import FOREVER
from jrtjax.problem.day import Day, Tour
from jrtjax.solver.model.timetable import keeps_rules


def partition(day: Day, cover: Sequence[Tour]) -> list[Tour]:
    """Each trip once, each rider whole, every rule kept. Earlier tours have first claim on a trip."""
    # The cover keeps `max_at_once`, and no mending of a single tour could restore it.
    day = replace(day, max_at_once=FOREVER)
    tours = _whole_riders(day, _each_trip_once(day, cover))
    # Legs may be out of order across vehicles, and on some road matrices a route is slower for losing a stop.
    while not keeps_rules(day, tours):
        sound: list[Tour] = []
        for tour in tours:
            sound += _mended(day, sound, tour)
        tours = _whole_riders(day, sound)
    return tours


def _each_trip_once(day: Day, cover: Sequence[Tour]) -> list[Tour]:
    # A second copy of a trip is spare, so whoever keeps it, as many are served.
    seen: set[int] = set()
    tours = []
    for tour in cover:
        tours += _without(day, [tour], seen)
        seen.update(_trips(day, tour))
    return tours


def _whole_riders(day: Day, tours: list[Tour]) -> list[Tour]:
    missing = np.ones(day.size, dtype=bool)
    missing[[trip for tour in tours for trip in _trips(day, tour)]] = False
    return _without(day, tours, set(np.flatnonzero(np.isin(day.rider, day.rider[missing])).tolist()))


def _mended(day: Day, sound: list[Tour], tour: Tour) -> list[Tour]:
    """What can stay of `tour` beside the sound ones: all of it, all but one trip, or else what comes first."""
    others = sound if len(day.leg_order) else []
    trips = _trips(day, tour)
    losses = [[], *([trip] for trip in trips), *(trips[kept:] for kept in range(len(trips) - 2, 0, -1))]
    remains = (_without(day, [tour], set(loss)) for loss in losses)
    return next((rest for rest in remains if keeps_rules(day, [*others, *rest])), [])


def _trips(day: Day, tour: Tour) -> list[int]:
    return [node for node in tour.nodes if node < day.size]


def _without(day: Day, tours: Iterable[Tour], trips: set[int]) -> list[Tour]:
    shortened = []
    for tour in tours:
        nodes = tuple(node for node in tour.nodes if node % day.size not in trips)
        breaks = tuple(sum(node % day.size not in trips for node in tour.nodes[:at]) for at in tour.breaks)
        if nodes:
            shortened.append(Tour(tour.vehicle, nodes, breaks, tour.start))
    return shortened
