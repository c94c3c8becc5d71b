"""`jrtjax check`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.cli import options
from jrtjax.cli.reading import read_day
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.problem.checker.schedule import missed_must_serve
from jrtjax.problem.words import counted


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("trips", type=Path, metavar="TRIPS", help="the day's bookings")
    parser.add_argument("schedule", type=Path, metavar="SCHEDULE", help="a schedule.json, or its folder")
    options.add_service(parser)
    options.add_reading(parser)
    options.add_format(parser)


def run(arguments: Namespace) -> int:
    from jrtjax.api.check import check

    schedule = read_schedule(arguments.schedule)
    trips, service = read_day(arguments)
    faults = check(trips, service, schedule)
    for fault in faults:
        print(fault)
    if owned_up := [name for name, said in missed_must_serve(trips, schedule).items() if said]:
        print(f"NOT SERVED, though marked must-serve, as the schedule says: {', '.join(owned_up)}.")
    if faults:
        print(f"{counted(len(faults), 'broken rule')}.")
        return 1
    called = dict(schedule.calls).keys() & {trip.trip_id for trip in trips.will_call}
    size = f"{schedule.served:,} of {counted(len(trips) + len(trips.skipped) + len(called), 'trip')}"
    taxis = f" and in {counted(len(schedule.overflow), 'taxi')}" if schedule.overflow else ""
    print(f"The schedule keeps every rule. It serves {size} on {counted(len(schedule.routes), 'route')}{taxis}.")
    return 0
