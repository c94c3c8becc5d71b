"""`jrtjax simulate`."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path

from jrtjax.api.simulate import simulate
from jrtjax.cli import options
from jrtjax.cli.reading import note, read_day
from jrtjax.files.keys import given
from jrtjax.files.outputs.risk import risk_summary, write_risk
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.delays import MAX_SPREAD
from jrtjax.problem.simulation.risk import USUAL_DELAYS


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("trips", type=Path, metavar="TRIPS", help="the day's bookings")
    add("schedule", type=Path, metavar="SCHEDULE", help="a schedule.json, or its folder")
    options.add_service(parser, required=True)
    options.add_reading(parser)
    add("--drive", type=_spread, metavar="SPREAD", help="in place of the service's delays.drive")
    add("--dwell", type=_spread, metavar="SPREAD", help="in place of the service's delays.dwell")
    shared = "the spread of a further factor on all the drives of a day, such as rain (default: %(default)g)"
    add("--shared", type=_spread, default=0.15, metavar="SPREAD", help=shared)
    add("--days", type=options.whole_number(1, 100_000), default=2000, metavar="N", help="default: %(default)s")
    options.add_seed(parser)
    add("--out", type=Path, metavar="DIR", help="write every stop's and run's figures to this folder")
    parser.set_defaults(format="csv")


def run(arguments: Namespace) -> int:
    schedule = read_schedule(arguments.schedule)
    trips, service = read_day(arguments)
    if not service.delays and None in (arguments.drive, arguments.dwell):
        note("The service file has no [delays], so spreads are assumed. `jrtjax calibrate` learns your own.")
    delays = replace(service.delays or USUAL_DELAYS, **given(drive=arguments.drive, dwell=arguments.dwell))
    service, units = replace(service, delays=delays), Units.of(service)
    independent, shared = simulate(trips, service, schedule, (0, arguments.shared), arguments.days, arguments.seed)
    spreads = (
        f"drives vary by {delays.drive:.0%}, stops by {delays.dwell:.0%}, and whole days by {arguments.shared:.0%}"
    )
    print(f"{arguments.days:,} random days, on which {spreads}.\n\n{risk_summary(independent, shared, units)}")
    if arguments.out:
        write_risk(arguments.out, independent, shared, units)
        print(f"\nWritten to {arguments.out}")
    return 0


def _spread(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value <= MAX_SPREAD:
        raise ArgumentTypeError(f"{text!r} is not a share from 0 to {MAX_SPREAD:g}, such as 0.25")
    return value
