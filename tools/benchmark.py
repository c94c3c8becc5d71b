"""Race jrtjax against PyVRP, VROOM and OR-Tools on the same days, one process at a time.

The limit covers the whole of `jrtjax solve`, but only a peer's search. Every schedule is judged by jrtjax's checker.
The peers are not dependencies: `pip install pyvrp pyvroom ortools`, here or for the interpreter in --peer-python.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmark_results import SOLVERS, Run, table, write_results
from peer_problem import PeerProblem

from jrtjax.api.inputs import read_service, read_trips, travel_times
from jrtjax.cli import options
from jrtjax.files.atomic import require_writable
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.files.outputs.totals import totals_of
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.clock import HOUR, MINUTE
from jrtjax.problem.errors import JrtjaxError, require
from jrtjax.solver.model.prepare import prepare_day

TOOLS = Path(__file__).parent
OURS = "jrtjax"


class Race:
    """One day, ready for every solver."""

    def __init__(self, path: Path, arguments: argparse.Namespace) -> None:
        self.path, self.arguments = path, arguments
        service = read_service(arguments.service)
        trips = read_trips(path, service)
        self.inputs = trips, service, travel_times(trips, service)
        day = prepare_day(*self.inputs)
        self.peers = {name: PeerProblem(day, name) for name in arguments.solvers if name != OURS}

    def run(self, solver: str, limit: float) -> Run:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            command = self._prepared_command(solver, limit, folder)
            began = time.monotonic()
            failure = _failure_of(command, patience=10 * limit + 300)
            run = Run(solver, limit, str(self.path), len(self.inputs[0]), round(time.monotonic() - began, 2))
            return run._replace(failure=failure) if failure else self._judged(run, folder)

    def _prepared_command(self, solver: str, limit: float, folder: Path) -> list[object]:
        given = self.arguments
        if solver == OURS:
            day = [self.path, "--service", given.service, "--out", folder]
            effort = ["--time-limit", limit, "--seed", given.seed, "--threads", given.threads]
            return [sys.executable, TOOLS / "solve.py", *day, *effort]
        self.peers[solver].write(folder)
        return [given.peer_python, TOOLS / "peer_solvers.py", solver, folder, limit, given.seed, given.threads]

    def _judged(self, run: Run, folder: Path) -> Run:
        if run.solver == OURS:
            schedule = read_schedule(folder)
            run = run._replace(routed=schedule.served, upper_bound=schedule.upper_bound)
        else:
            routes = json.loads((folder / "routes.json").read_text())
            schedule = self.peers[run.solver].schedule(routes)
            run = run._replace(routed=sum(len(stops) for _, stops in routes) // 2 + len(schedule.overflow))
        totals = totals_of(Roster(schedule, *self.inputs))
        run = run._replace(cost=schedule.operating_cost, cost_lower_bound=schedule.cost_lower_bound)
        run = run._replace(ride_minutes=round(totals.mean_ride / MINUTE, 1))
        return run._replace(
            served=schedule.served,
            driving_hours=round(totals.driving / HOUR, 2),
            faults=len(check(*self.inputs, schedule)),
        )


def _failure_of(command: list[object], patience: float) -> str:
    try:
        ended = subprocess.run(list(map(str, command)), capture_output=True, text=True, timeout=patience)
    except subprocess.TimeoutExpired:
        return f"no answer in {patience:g} s"
    return [f"exit status {ended.returncode}", *ended.stderr.strip().splitlines()][-1] if ended.returncode else ""


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("days", nargs="+", type=Path, metavar="DAY", help="a file of one day's bookings, or a folder of .csv files")
    options.add_service(parser, required=True)
    limits = "one run for each of these (default: 3 10 30)"
    add("--time-limit", nargs="+", type=options.positive_number, default=[3, 10, 30], metavar="SECONDS", help=limits)
    add("--solvers", nargs="+", choices=SOLVERS, default=SOLVERS, help="default: all")
    add("--peer-python", default=sys.executable, metavar="PYTHON", help="an interpreter that has the peers")
    options.add_seed(parser)
    options.add_threads(parser)
    options.add_out(parser, "out/benchmark")
    parser.set_defaults(threads=os.cpu_count() or 1)
    return parser.parse_args()


def main(arguments: argparse.Namespace) -> int:
    paths = [path for given in arguments.days for path in (sorted(given.glob("*.csv")) if given.is_dir() else [given])]
    require(paths, "no days were found")
    require_writable(arguments.out)
    for peer in sorted(set(arguments.solvers) - {OURS}):
        missing = _failure_of([arguments.peer_python, "-c", f"import {peer}"], patience=120)
        require(not missing, f"{missing}; `pip install pyvrp pyvroom ortools`, or give --peer-python or --solvers")
    races = [Race(path, arguments) for path in paths]
    runs = []
    for limit in arguments.time_limit:
        for race in races:
            for solver in arguments.solvers:
                runs.append(run := race.run(solver, limit))
                outcome = run.failure or f"served {run.served} of {run.trips}"
                print(f"{race.path.name}, {solver}, {limit:g} s: {outcome} in {run.seconds} s", file=sys.stderr)
        write_results(arguments.out, runs)
    print(table(runs), end="\n\n")
    for peer in races[0].peers:
        rules = dict.fromkeys(rule for race in races for rule in race.peers[peer].rules_not_told())
        print(f"{peer} was not told: {'; '.join(rules)}." if rules else f"{peer} was told every rule.")
    print("A rider whom a peer serves in part, or against a rule, is struck out. PyVRP and OR-Tools use one thread.")
    return int(any(run.faults or run.failure for run in runs))


if __name__ == "__main__":
    try:
        sys.exit(main(parse_arguments()))
    except (JrtjaxError, OSError) as error:
        print(f"benchmark: error: {error}", file=sys.stderr)
        sys.exit(2)
