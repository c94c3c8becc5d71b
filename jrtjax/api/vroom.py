"""Solve a problem that is given in VROOM's JSON."""

import json
import time
from pathlib import Path

from jrtjax.api.solve import Options, solve_day
from jrtjax.files.atomic import require_writable, write_atomically
from jrtjax.files.vroom.problem import read_problem
from jrtjax.files.vroom.solution import solution_of
from jrtjax.files.vroom.translation import translate
from jrtjax.problem.words import counted

_SOLUTION = "solution.json"


def solve_vroom(path: Path, folder: Path, options: Options) -> str:
    """Write the solution into the folder, and return a summary in words."""
    require_writable(folder, [_SOLUTION])
    problem = read_problem(path)
    day, loaded = translate(problem), time.monotonic()
    result = solve_day(day.trips, day.service, lambda: day.travel, options)
    solution = solution_of(problem, day, result.schedule)
    seconds = {"loading": loaded - options.began, "solving": time.monotonic() - loaded, "routing": 0}
    solution["summary"]["computing_times"] = {name: round(1000 * spent) for name, spent in seconds.items()}
    write_atomically(folder / _SOLUTION, json.dumps(solution) + "\n")
    served = f"Served {result.served:,} of {counted(len(day.trips), 'shipment')}"
    fleet = f"with {counted(len(result.routes), 'vehicle')}, at a cost of {solution['summary']['cost']:,}"
    bound = f" No solution serves more than {result.upper_bound:,}." if day.exact else ""
    return f"{served} {fleet}.{bound}\nWritten to {folder / _SOLUTION}"
