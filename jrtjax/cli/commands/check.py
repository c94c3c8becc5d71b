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
    from jrtjax.api.check import verdict_on

    schedule = read_schedule(arguments.schedule)
    trips, service = read_day(arguments)
    faults, excepted = verdict_on(trips, service, schedule)
    for breach in excepted:
        print(f"Exception: {breach}")
    for fault in faults:
        print(fault)
    if stated := [name for name, said in missed_must_serve(trips, schedule).items() if said]:
        print(f"NOT SERVED, though marked must-serve, as the schedule says: {', '.join(stated)}.")
    if faults:
        print(f"{counted(len(faults), 'broken rule')}.")
        return 1
    called = dict(schedule.calls).keys() & {trip.trip_id for trip in trips.will_call}
    size = f"{schedule.served:,} of {counted(len(trips) + len(trips.skipped) + len(called), 'trip')}"
    taxis = f" and in {counted(len(schedule.overflow), 'taxi')}" if schedule.overflow else ""
    apart = f" apart from {counted(len(excepted), 'recorded exception')}" if excepted else ""
    print(f"The schedule keeps every rule{apart}. It serves {size} on {counted(len(schedule.routes), 'run')}{taxis}.")
    return 0
