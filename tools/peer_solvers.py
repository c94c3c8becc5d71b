"""One peer on one problem: `peer_solvers.py PEER FOLDER SECONDS SEED THREADS`, as benchmark.py calls it.

It reads problem.json and travel.npy, and writes routes.json: for each route, the number of its shift and its stops.
Trip i's pickup is stop 2i and its drop-off 2i + 1. Nothing of jrtjax is imported, so any interpreter that has the peer
will do; some releases of OR-Tools and HiGHS cannot share a process.
"""

import json
import sys
from collections import Counter
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# For serving a trip, in seconds of driving: more than any detour, so that trips come first.
REWARD = 100_000

Routes = list[tuple[int, list[int]]]


class Stop(NamedTuple):
    place: int
    earliest: int
    latest: int
    dwell: int


class Shift(NamedTuple):
    """One vehicle: out for at most `longest`, between `opens` and `closes`. It costs `rates` once, for each second
    out, and for each second of driving.
    """

    depot: int
    opens: int
    closes: int
    longest: int
    capacity: tuple[int, ...]
    rates: tuple[int, ...]


class Problem(NamedTuple):
    stops: list[Stop]
    loads: list[list[int]]
    prizes: list[int]
    shifts: list[Shift]
    travel: NDArray[np.int64]


def solve_pyvrp(problem: Problem, seconds: float, seed: int, threads: int) -> Routes:
    import pyvrp

    stops, alike = problem.stops, Counter(problem.shifts)
    depots = sorted({shift.depot for shift in alike})
    matrices: list[Any] = [problem.travel]
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in problem.travel],
        clients=[],
        depots=[pyvrp.Depot(place) for place in depots],
        vehicle_types=[
            pyvrp.VehicleType(
                num_available=count,
                capacity=list(shift.capacity),
                start_depot=depots.index(shift.depot),
                end_depot=depots.index(shift.depot),
                tw_early=shift.opens,
                tw_late=shift.closes,
                shift_duration=shift.longest,
                fixed_cost=shift.rates[0],
                unit_duration_cost=shift.rates[1],
                unit_distance_cost=shift.rates[2],
            )
            for shift, count in alike.items()
        ],
        distance_matrices=matrices,
        duration_matrices=matrices,
        shipments=[
            pyvrp.Shipment(on.place, off.place, *on[1:], *off[1:], amount=load, prize=prize, required=False)
            for on, off, load, prize in zip(stops[::2], stops[1::2], problem.loads, problem.prizes, strict=True)
        ],
    )
    result = pyvrp.solve(data, stop=pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False)
    shift_of_type = [problem.shifts.index(shift) for shift in alike]
    return [
        (shift_of_type[route.vehicle_type()], [2 * s.idx + s.is_delivery() for s in route if s.is_shipment()])
        for route in result.best.routes()
    ]


def solve_vroom(problem: Problem, seconds: float, seed: int, threads: int) -> Routes:
    import vroom

    model = vroom.Input()
    model.set_durations_matrix(profile="car", matrix_input=problem.travel.astype(np.uint32))
    for number, shift in enumerate(problem.shifts):
        hours = vroom.TimeWindow(shift.opens, shift.closes)
        model.add_vehicle(vroom.Vehicle(number, shift.depot, shift.depot, capacity=shift.capacity, time_window=hours))
    steps = [
        vroom.ShipmentStep(number, place, default_service=dwell, time_windows=[vroom.TimeWindow(earliest, latest)])
        for number, (place, earliest, latest, dwell) in enumerate(problem.stops)
    ]
    for on, off, load in zip(steps[::2], steps[1::2], problem.loads, strict=True):
        model.add_shipment(on, off, vroom.Amount(load))
    table = model.solve(exploration_level=5, nb_threads=threads, timeout=timedelta(seconds=seconds)).routes
    routes: dict[int, list[int]] = {}
    for step in table.itertuples():
        if step.type in ("pickup", "delivery"):
            routes.setdefault(int(step.vehicle_id), []).append(int(step.id))
    return list(routes.items())


def solve_ortools(problem: Problem, seconds: float, seed: int, threads: int) -> Routes:
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    # Stops keep their numbers as nodes, and the depots follow them.
    depots = sorted({shift.depot for shift in problem.shifts})
    homes = [len(problem.stops) + depots.index(shift.depot) for shift in problem.shifts]
    indices = pywrapcp.RoutingIndexManager(len(problem.stops) + len(depots), len(homes), homes, homes)
    routing = pywrapcp.RoutingModel(indices)
    _state_ortools_rules(routing, indices, problem, depots)
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.time_limit.FromMilliseconds(round(1000 * seconds))
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    solution = routing.SolveWithParameters(settings)
    routes: Routes = [(vehicle, []) for vehicle in range(len(homes))] if solution else []
    for vehicle, stops in routes:
        index = routing.Start(vehicle)
        while not routing.IsEnd(index := solution.Value(routing.NextVar(index))):
            stops.append(indices.IndexToNode(index))
    return routes


def _state_ortools_rules(routing: Any, indices: Any, problem: Problem, depots: list[int]) -> None:
    places = [stop.place for stop in problem.stops] + depots
    drive = problem.travel[np.ix_(places, places)]
    dwell = np.array([stop.dwell for stop in problem.stops] + [0] * len(depots))
    horizon = max(*(shift.closes for shift in problem.shifts), *(stop.latest for stop in problem.stops))
    routing.SetArcCostEvaluatorOfAllVehicles(routing.RegisterTransitMatrix(drive.tolist()))
    routing.AddDimension(
        routing.RegisterTransitMatrix((drive + dwell[:, None]).tolist()), horizon, horizon, False, "time"
    )
    for kind, capacities in enumerate(zip(*(shift.capacity for shift in problem.shifts), strict=True)):
        changes = [sign * load[kind] for load in problem.loads for sign in (1, -1)] + [0] * len(depots)
        transit = routing.RegisterUnaryTransitVector(changes)
        routing.AddDimensionWithVehicleCapacity(transit, 0, list(capacities), True, f"load {kind}")
    time = routing.GetDimensionOrDie("time")
    for vehicle, shift in enumerate(problem.shifts):
        time.CumulVar(routing.Start(vehicle)).SetMin(shift.opens)
        time.CumulVar(routing.End(vehicle)).SetMax(shift.closes)
        time.SetSpanUpperBoundForVehicle(shift.longest, vehicle)
    stop_indices = [indices.NodeToIndex(node) for node in range(len(problem.stops))]
    for index, stop in zip(stop_indices, problem.stops, strict=True):
        time.CumulVar(index).SetRange(stop.earliest, stop.latest)
        routing.AddDisjunction([index], REWARD)
    for on, off in zip(stop_indices[::2], stop_indices[1::2], strict=True):
        routing.AddPickupAndDelivery(on, off)
        routing.solver().Add(routing.VehicleVar(on) == routing.VehicleVar(off))


SOLVERS = {"pyvrp": solve_pyvrp, "vroom": solve_vroom, "ortools": solve_ortools}


def main(peer: str, folder: str, seconds: str, seed: str, threads: str) -> None:
    given = json.loads(Path(folder, "problem.json").read_text())
    stops = [Stop(*row) for row in given["stops"]]
    shifts = [Shift._make([*hours, tuple(room), tuple(rates)]) for *hours, room, rates in given["shifts"]]
    problem = Problem(
        stops, given["loads"], given["prizes"], shifts, np.load(Path(folder, "travel.npy")).astype(np.int64)
    )
    routes = SOLVERS[peer](problem, float(seconds), int(seed), int(threads)) if stops and shifts else []
    Path(folder, "routes.json").write_text(json.dumps(routes))


if __name__ == "__main__":
    main(*sys.argv[1:])
