"""Shift starts fitted to the day's demand, by a fluid model that ignores where the trips are.

Insertion alone ties each van to the hours of its first few trips. On a city's day, the search then has no time to
slide so many full shifts to where they are needed.
"""

from dataclasses import replace

import numpy as np

from jrtjax.problem.day import Day, Floats, Tour
from jrtjax.problem.service import VehicleType
from jrtjax.solver.model.objective import last_full_start, shift_length
from jrtjax.solver.search.annealing import Search
from jrtjax.solver.search.commitments import Commitments
from jrtjax.solver.search.data import SearchData

_SLOTS, _ROUNDS = 150, 600
# In typical trips: the driving that a mean trip adds to a route, and the drive at each end of a shift.
_ADDED_DRIVING, _DEADHEAD = 0.4, 0.4
# The demand that a slot serves is a smooth minimum of its demand and its supply: their p-norm, for minus this p.
_SHARPNESS = 4
# A price falls with at most the power p + 1 of the supply, so a step of over 2 / (p + 1) would oscillate.
_STEP = 1.5 / (_SHARPNESS + 1)


def filled_by_demand(data: SearchData, seed: int) -> list[Tour]:
    """Tours made by insertion into the fitted shifts, and then free to move. There are none if no shift can move."""
    if not any(kind.count and last_full_start(kind) > kind.earliest_start for kind in data.day.fleet):
        return []
    search = Search(data, fitted_shifts(data), seed, replace(Commitments.none(data.day), keep_starts=True))
    search.fill()
    return [tour._replace(start=-1) for tour in search.tours()]


def fitted_shifts(data: SearchData) -> list[Tour]:
    """A tour for each vehicle, with a start and no stops. Starts gain vehicles by the demand that one more serves."""
    day, deadhead = data.day, _DEADHEAD * data.typical_trip
    opens = day.earliest[: day.size].min()
    edges = np.linspace(opens, max(opens + _SLOTS, day.latest[: 2 * day.size].max()), _SLOTS + 1)
    demand = _demand(day, edges, _ADDED_DRIVING * data.typical_trip)
    choices = [(number, start) for number, kind in enumerate(day.fleet) for start in _starts(kind, edges, deadhead)]
    kinds, starts = np.array(choices).T
    ends = starts + np.array([shift_length(kind) for kind in day.fleet])[kinds]
    on_duty = _overlap(starts + deadhead, ends - deadhead, edges)
    counts = np.array([min(kind.count, day.size) for kind in day.fleet])
    weights = np.ones(len(starts))
    for _ in range(_ROUNDS):
        weights /= np.bincount(kinds, weights)[kinds]
        supply = (weights * counts[kinds]) @ on_duty
        price = (1 + ((supply + 1) / (demand + 1e-3)) ** _SHARPNESS) ** (-1 - 1 / _SHARPNESS)
        weights *= (on_duty @ price + 1e-100) ** _STEP
    vehicles = weights / np.bincount(kinds, weights)[kinds] * counts[kinds]
    chosen = np.searchsorted(vehicles.cumsum(), np.arange(counts.sum()) + 0.5)
    return [Tour(int(kinds[choice]), (), (), int(starts[choice])) for choice in chosen]


def _starts(kind: VehicleType, edges: Floats, deadhead: float) -> list[int]:
    """For each slot, the last start on the type's grid that is in time for it."""
    delays = np.clip(edges - deadhead, None, last_full_start(kind)) - kind.earliest_start
    step = kind.step or 1
    return np.unique(kind.earliest_start + np.maximum(0, delays).astype(np.int64) // step * step).tolist()


def _demand(day: Day, edges: Floats, driving: float) -> Floats:
    """By slot: the seconds of vehicle time that the trips ask for, each spread from its pickup to its drop-off."""
    pickups = np.arange(day.size, dtype=np.int32)
    direct = day.drive(pickups, pickups + day.size).astype(np.float64)
    need = day.dwell[: 2 * day.size].reshape(2, -1).sum(axis=0) + driving * (1 + direct / max(1, direct.mean())) / 2
    opens = day.earliest[: day.size].astype(np.float64)
    closes = np.maximum(opens + 1, day.latest[: day.size] + direct)
    return need / (closes - opens) @ _overlap(opens, closes, edges)


def _overlap(opens: Floats, closes: Floats, edges: Floats) -> Floats:
    """By interval and slot: their seconds in common."""
    return np.diff(np.clip(edges, opens[:, None], np.maximum(opens, closes)[:, None]))
