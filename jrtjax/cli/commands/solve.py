"""`jrtjax solve`."""

import gc
import sys
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.api.inputs import drawing_seconds
from jrtjax.api.solve import Options, solve
from jrtjax.cli import options
from jrtjax.cli.interrupt import stop_on_signal
from jrtjax.cli.progress import ProgressLine
from jrtjax.cli.reading import note, read_day
from jrtjax.files.folder import require_free, write_roster
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.files.outputs.summary import summary
from jrtjax.files.report.page import load_template
from jrtjax.learn.scorers import SCORERS
from jrtjax.problem.errors import require
from jrtjax.solver.methods import METHODS
from jrtjax.solver.reduce import too_few_arcs

# Only a first run on a map, or a large table, takes so long.
_LONG_SECONDS = 5
_PASSED_ON = ("tau", "seed", "threads", "method", "scorer", "model", "work", "config")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("trips", nargs="?", type=Path, metavar="TRIPS", help="the day's bookings (default: a generated sample day)")
    options.add_service(parser)
    options.add_reading(parser)
    options.add_format(parser, "vroom")
    options.add_out(parser)
    options.add_time_limit(parser, 30)
    add("--start-from", type=Path, metavar="SCHEDULE", help="continue from this schedule.json, and compare with it")
    options.add_threads(parser)
    options.add_seed(parser)
    options.add_work(parser)
    method = "hybrid (default) serves most; cg is column generation alone; paper is as printed; milp is for small days"
    add("--method", choices=METHODS, default="hybrid", help=method)
    tau = "the percentage of feasible arcs that pricing starts from; 100 scores nothing (default: 10)"
    add("--tau", type=options.percentage, default=10.0, metavar="PERCENT", help=tau)
    add("--scorer", choices=SCORERS, default="gnn", help="what ranks the arcs (default: gnn)")
    add("--model", type=Path, metavar="DIR", help="a model made by `jrtjax train` (default: the packaged one)")
    options.add_config(parser)


def run(arguments: Namespace) -> int:
    if arguments.format == "vroom":
        return _run_vroom(arguments)
    require_free(arguments.out)
    trips, service = read_day(arguments)
    earlier = read_schedule(arguments.start_from) if arguments.start_from else None
    load_template()
    drawing = drawing_seconds(trips, service)
    spent = time.monotonic() - arguments.started
    if service.travel.on_roads and not arguments.work and spent > max(_LONG_SECONDS, arguments.time_limit / 2):
        note(f"warning: reading and road times took {spent:.0f} s of --time-limit; run it again, or allow more")
    with stop_on_signal() as stop:
        with ProgressLine() as progress:
            result = solve(
                trips,
                service,
                time_limit=options.time_left(arguments, len(trips), drawing),
                start_from=earlier,
                stop=stop,
                progress=progress,
                **{name: getattr(arguments, name) for name in _PASSED_ON},
            )
        # Writing a city's day would otherwise make the collector walk every booking, again and again.
        gc.freeze()
        roster = Roster(result.schedule, result.trips, result.service, result.travel)
        write_roster(arguments.out, roster)
        if stop.is_set():
            print("Interrupted: this is the best schedule so far.", file=sys.stderr)
        if few := too_few_arcs(len(trips), result.statistics):
            note(f"warning: {few}")
        print(summary(roster, result.earlier))
        print(f"Written to {arguments.out}: open {arguments.out / 'report.html'}")
    return 0


def _run_vroom(arguments: Namespace) -> int:
    from jrtjax.api.vroom import solve_vroom

    require(arguments.trips, "--format vroom needs the problem's file")
    for name in "service", "date", "skip_bad_rows", "start_from":
        require(not getattr(arguments, name), f"--{name.replace('_', '-')} does not go with --format vroom")
    chosen = {name: getattr(arguments, name) for name in _PASSED_ON}
    with stop_on_signal() as stop, ProgressLine() as progress:
        limit = options.time_left(arguments, 0)
        report = solve_vroom(
            arguments.trips, arguments.out, Options(time_limit=limit, stop=stop, progress=progress, **chosen)
        )
    print(report)
    return 0
