"""Features relative to the day, so that a model carries over to another city, size and fleet."""

import numpy as np

from jrtjax.learn.features.chunks import Singles, in_chunks
from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.features.pairs import pair_measures, twin_of
from jrtjax.learn.features.stops import Columns, squash, stop_columns, time_unit
from jrtjax.problem.day import Arcs, Day, Floats, Ints
from jrtjax.solver.model.arcs import rank_within

# A change to this changes the features, and so needs a new revision and new models.
_NEAREST = Nearest(waiting_share=0.3)
_BALANCING_ROUNDS = 6


class RelativeFeatures:
    """Holds a few numbers an arc, and makes whole rows only for the arcs asked for."""

    revision = 1
    node_names = (
        *("is_pickup", "window", "dwell", "direct_ride", "time_to_other_stop", "spare_ride", "time_of_day"),
        *("depot_travel", "load", "day_size", "day_demand", "demand_now", "demand_around"),
        *("rider_trips", "rider_work", "rider_demand", "rider_quietest"),
        *("arcs_out", "near_cost_out", "demand_out", "arcs_in", "near_cost_in", "demand_in"),
    )
    arc_names = (
        *("from_pickup", "to_pickup", "own_trip", "shared_rider"),
        *("travel", "forced_waiting", "slack", "early_gap", "late_gap"),
        *("detour_of_tail", "detour_of_head", "other_stops_travel", "other_stops_gap"),
        *("pair_driving", "pair_waiting", "pair_slack"),
        *("rank_out", "rank_in", "pair_rank_out", "pair_rank_in", "match", "match_rank_out", "match_rank_in"),
    )

    def __init__(self, day: Day, arcs: Arcs) -> None:
        self._day, self._unit = day, time_unit(day)
        self.tail, self.head = arcs.tail, arcs.head
        self._pair = in_chunks(lambda part: pair_measures(day, arcs.tail[part], arcs.head[part]), len(arcs))
        cost = _NEAREST.cost(day, arcs)
        pair_cost = cost + 0.5 * self._pair[:, 0]
        self._match, leaving, entering = _balanced(arcs, self._likeness(cost), 2 * day.size)
        self._ranks = {
            f"{name}_{side}": rank_within(stops, values)
            for name, values in (("rank", cost), ("pair_rank", pair_cost), ("match_rank", -self._match))
            for side, stops in (("out", arcs.tail), ("in", arcs.head))
        }
        self.rank = np.minimum(self._ranks["match_rank_out"], self._ranks["match_rank_in"])
        columns = stop_columns(day)
        columns |= self._side_columns("out", arcs.tail, cost, leaving)
        columns |= self._side_columns("in", arcs.head, cost, entering)
        self.nodes = _table(columns, self.node_names)

    def rows(self, which: Ints | slice) -> Singles:
        day, unit, tail, head = self._day, self._unit, self.tail[which], self.head[which]
        tail_twin, head_twin = twin_of(day, tail), twin_of(day, head)
        rider, travel = np.tile(day.rider, 2), day.drive(tail, head)
        step, pair = travel + day.dwell[tail], self._pair[which]
        seconds = {
            "travel": travel,
            "forced_waiting": np.maximum(day.earliest[head] - day.latest[tail] - step, 0),
            "slack": (day.latest[head] - day.earliest[tail] - step) // 3,
            "early_gap": day.earliest[head] - day.earliest[tail] - step,
            "late_gap": day.latest[head] - day.latest[tail] - step,
            "detour_of_tail": travel + day.drive(head, tail_twin) - day.drive(tail, tail_twin),
            "detour_of_head": day.drive(head_twin, tail) + travel - day.drive(head_twin, head),
            "other_stops_travel": day.drive(tail_twin, head_twin),
            "other_stops_gap": (day.earliest[head_twin] - day.earliest[tail_twin]) // 2,
            "pair_driving": pair[:, 0],
            "pair_waiting": pair[:, 1],
            "pair_slack": pair[:, 2],
        }
        columns = {
            "from_pickup": tail < day.size,
            "to_pickup": head < day.size,
            "own_trip": head == tail_twin,
            "shared_rider": rider[tail] == rider[head],
            "match": squash(self._match[which] + 4, 3),
            **{name: squash(values, unit) for name, values in seconds.items()},
            **{name: squash(ranks[which], 8) for name, ranks in self._ranks.items()},
        }
        return _table(columns, self.arc_names)

    def _likeness(self, cost: Floats) -> Floats:
        """The logarithm of a first guess at how likely each arc is, before stops compete for it."""
        own_trip = self.head == self.tail + self._day.size
        return -(cost + 0.3 * self._pair[:, 0]) * 4 / self._unit + 1.5 * own_trip

    def _side_columns(self, side: str, stops: Ints, cost: Floats, demand: Floats) -> Columns:
        count = 2 * self._day.size
        near = self._ranks[f"rank_{side}"] < 4
        total, found = np.bincount(stops[near], cost[near], count), np.bincount(stops[near], minlength=count)
        # Counting only arcs within reach gives the same number on a city day, whose far arcs are never listed.
        within_reach = np.bincount(stops[cost < self._unit], minlength=count)
        return {
            f"arcs_{side}": squash(within_reach, 12),
            f"near_cost_{side}": squash((total + (4 - found) * 3 * self._unit) / 4, self._unit / 2),
            f"demand_{side}": squash(demand, 2),
        }


def _balanced(arcs: Arcs, likeness: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Sinkhorn's scaling towards one way out of and into each stop: each arc's log share, and each stop's log scale."""
    weight = np.exp(np.clip(likeness, -60, 20))
    tail, head = arcs.tail.astype(np.intp), arcs.head.astype(np.intp)
    leaving = entering = np.ones(count)
    for _ in range(_BALANCING_ROUNDS):
        # The constant stands for the depot, and keeps the scale of a stop with no arcs finite.
        leaving = 1 / (np.bincount(tail, weight * entering[head], count) + 0.01)
        entering = 1 / (np.bincount(head, weight * leaving[tail], count) + 0.01)
    leaving, entering = np.log(leaving), np.log(entering)
    return likeness + leaving[tail] + entering[head], leaving, entering


def _table(columns: Columns, names: tuple[str, ...]) -> Singles:
    return np.array([columns[name] for name in names], dtype=np.float32).T
