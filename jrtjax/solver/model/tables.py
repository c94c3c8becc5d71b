"""A day's two tables of times, the direct and the shortest, and their form for the kernels."""

import numpy as np

from jrtjax.problem import limits
from jrtjax.problem.day import Ints
from jrtjax.problem.geography.computed_times import DetourBound, StraightLines
from jrtjax.problem.geography.travel import EARTH_RADIUS_KM, CompiledTimes, Table, TravelTimes
from pricing.model import times
from pricing.model.shortest import shortest_times

# Floyd-Warshall is cubic: about a second at this size.
EXACT_PLACES = 1400


def tables_of(travel: TravelTimes, least_stop: int) -> tuple[Table, Table]:
    """The direct times, and what no way beats if every stop on it takes at least `least_stop`."""
    if isinstance(travel.table, StraightLines):
        return travel.table, travel.table
    if isinstance(travel.table, CompiledTimes):
        # Among so many places some other is always next door, so finding the nearest would add nothing.
        nothing = np.zeros(len(travel.table), dtype=np.int32)
        return travel.table, DetourBound(travel.table, nothing + least_stop, nothing)
    direct = np.ascontiguousarray(travel.seconds, dtype=np.int32)
    if travel.metric:
        return direct, direct
    if len(direct) <= EXACT_PLACES:
        return direct, shortest_times(direct, least_stop)
    bound = detour_bound(direct, least_stop)
    return direct, bound.matrix() if len(direct) <= limits.MATRIX_PLACES else bound


def detour_bound(direct: Ints, least_stop: int) -> DetourBound:
    """Any detour leaves its first place, stops somewhere, and enters its last."""
    longest = direct.max()
    leave, enter = np.full((2, len(direct)), longest, dtype=np.int32)
    for origin in range(len(direct)):
        row = direct[origin].copy()
        row[origin] = longest
        leave[origin] = row.min()
        np.minimum(enter, row, out=enter)
    return DetourBound(direct, leave + least_stop, enter)


def for_kernels(table: Table) -> times.Table:
    if isinstance(table, StraightLines):
        return times.GreatCircles(table.degrees, EARTH_RADIUS_KM, table.settings.road_factor, table.settings.speed_kmh)
    if isinstance(table, DetourBound):
        return times.LeastDetours(for_kernels(table.direct), table.leave, table.enter)
    if isinstance(table, CompiledTimes):
        return table.kernel
    assert isinstance(table, np.ndarray)
    return times.Matrix(table)
