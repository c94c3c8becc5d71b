"""Write days of bookings as VROOM problems, and race `jrtjax solve --format vroom` against VROOM on those very files.

Shifts are fixed and fitted to the demand, and a rider's trips are not tied: VROOM can state neither. It runs at its
highest exploration level with no time limit. It is not a dependency: `pip install pyvroom`.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

from peer_problem import PeerProblem

from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.cli import options
from jrtjax.files.atomic import write_atomically
from jrtjax.problem.day import Day
from jrtjax.solver.model.prepare import prepare_day
from jrtjax.solver.threads import cores


def vroom_problem(day: Day) -> dict[str, Any]:
    def step(node: int) -> dict[str, Any]:
        window = [int(day.earliest[node]), int(day.latest[node])]
        place, service = int(day.place[node]), int(day.dwell[node])
        return {"id": node, "location_index": place, "service": service, "time_windows": [window]}

    def vehicle(number: int, kind: int, hours: list[int]) -> dict[str, Any]:
        ends = {"start_index": int(day.place[2 * day.size + kind]), "end_index": int(day.last_place[kind])}
        room = [day.fleet[kind].seats, day.fleet[kind].wheelchairs]
        return {"id": number, **ends, "capacity": room, "time_window": hours}

    has_window = day.earliest <= day.latest
    shipments = [
        {"pickup": step(i), "delivery": step(day.size + i), "amount": [int(day.seats[i]), int(day.wheelchairs[i])]}
        for i in range(day.size)
        if has_window[i] and has_window[day.size + i]
    ]
    shifts = enumerate(PeerProblem(day, "vroom").shifts)
    vehicles = [vehicle(number, kind, [shift.opens, shift.closes]) for number, (kind, shift) in shifts]
    places = day.place.max(initial=0) + 1
    durations = [day.travel[row, list(range(places))].tolist() for row in range(places)]
    return {"vehicles": vehicles, "shipments": shipments, "matrices": {"car": {"durations": durations}}}


def race(path: Path, arguments: argparse.Namespace) -> list[float]:
    """Shipments in all; and served, and seconds, by jrtjax and by VROOM."""
    import vroom

    service = read_service(arguments.service)
    trips = read_trips(path, service)
    problem = vroom_problem(prepare_day(trips, service, travel_times(trips, service)))
    folder, count = arguments.out / path.stem, len(problem["shipments"])
    write_atomically(file := folder / "problem.json", json.dumps(problem))
    began = time.monotonic()
    given = [file, "--format", "vroom", "--out", folder, "--time-limit", arguments.time_limit]
    subprocess.run([sys.executable, "-m", "jrtjax", "solve", *map(str, given)], check=True, capture_output=True)
    ours, between = json.loads((folder / "solution.json").read_text())["summary"], time.monotonic()
    theirs = vroom.Input.from_json(file).solve(exploration_level=5, nb_threads=cores()).summary
    seconds = time.monotonic() - between
    return [count, count - ours["unassigned"] // 2, between - began, count - theirs.unassigned // 2, seconds]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path, metavar="DAY", help="a file of one day's bookings")
    options.add_service(parser, required=True)
    options.add_time_limit(parser, 10)
    options.add_out(parser, "out/vroom")
    arguments = parser.parse_args()
    print("| Day | Shipments | jrtjax | Seconds | VROOM | Seconds |\n| --- | --: | --: | --: | --: | --: |")
    rows = []
    for path in arguments.days:
        rows.append(race(path, arguments))
        print(f"| {path.stem} | {' | '.join(f'{cell:,.0f}' for cell in rows[-1])} |", flush=True)
    print(f"| All | {' | '.join(f'{sum(column):,.0f}' for column in zip(*rows, strict=True))} |")


if __name__ == "__main__":
    main()
