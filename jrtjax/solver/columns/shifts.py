"""The shift starts that pricing tries."""

import math
from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from jrtjax.problem.day import Day, Ints
from jrtjax.problem.service import VehicleType
from jrtjax.solver.model.objective import shift_length
from pricing.labeling.completion_estimate import SHIFTS_AT_ONCE

_MAX_SHIFTS = 256


def limits_overlap(day: Day) -> bool:
    """Whether `max_at_once` can bind."""
    return day.max_at_once < day.vehicles + len(day.busy)


def sampled_starts(day: Day, vehicle: VehicleType, phase: float, paid: bool) -> range:
    """Evenly spaced starts, as many as one estimate serves. `phase`, from 0 to 1, chooses among a finer grid's."""
    starts = _useful_starts(day, vehicle, paid)
    stride = _stride(starts, vehicle, SHIFTS_AT_ONCE)
    return starts[int(phase * min(stride, len(starts))) :: stride]


def start_ranges(day: Day, vehicle: VehicleType, paid: bool, moments: Sequence[int] = ()) -> Ints:
    """Rows (first, last) that hold every useful start. On a coarse grid each row is one start.

    No row has starts both by one of the `moments` and after it.
    """
    starts = _useful_starts(day, vehicle, paid)
    firsts = {*range(0, len(starts), _stride(starts, vehicle, 2 * SHIFTS_AT_ONCE)), len(starts)}
    firsts.update(bisect_right(starts, moment) for moment in moments)
    rows = [(starts[first], starts[after - 1]) for first, after in pairwise(sorted(firsts))]
    return np.array(rows, dtype=np.int32).reshape(-1, 2)


def halved(ranges: Ints, vehicle: VehicleType) -> Ints:
    """Both halves of each range, which must hold two starts or more."""
    step = vehicle.step or 1
    first, last = ranges.T
    middle = first + (last - first) // (2 * step) * step
    return np.column_stack([first, middle, middle + step, last]).reshape(-1, 2)


def _useful_starts(day: Day, vehicle: VehicleType, paid: bool) -> range:
    """Any route that has a start has one of these; and so has the cheapest schedule, where time is `paid`."""
    step, pickups = vehicle.step or 1, slice(0, day.size)
    last = min(vehicle.latest_end, int(day.latest[pickups].max(initial=0)))
    if vehicle.latest_start is not None:
        last = min(last, vehicle.latest_start)
    if vehicle.driver_break is None and not paid and not limits_overlap(day):
        # Once a shift reaches the end of the day, a later start gains nothing.
        last = min(last, max(vehicle.earliest_start, vehicle.latest_end - vehicle.max_duration + step - 1))
    too_soon = int(day.earliest[pickups].min(initial=last)) - vehicle.max_duration - vehicle.earliest_start
    return range(vehicle.earliest_start + max(0, too_soon) // step * step, last + 1, step)


def _stride(starts: range, vehicle: VehicleType, per_shift: int) -> int:
    return max(1, math.ceil(shift_length(vehicle) / (per_shift * starts.step)), math.ceil(len(starts) / _MAX_SHIFTS))
