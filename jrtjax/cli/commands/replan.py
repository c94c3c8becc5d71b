"""`jrtjax replan`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.cli import options
from jrtjax.cli.reading import note, read_day
from jrtjax.files.atomic import require_writable
from jrtjax.files.outputs.schedule_file import read_schedule


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("schedule", type=Path, metavar="SCHEDULE", help="the schedule.json in use, or its folder")
    add("trips", type=Path, metavar="TRIPS", help="the bookings as they now stand: new rows added, cancelled ones gone")
    add("--now", required=True, metavar="HH:MM", help="what has happened by this time stays as it was")
    cancel = "trips that are cancelled, though their rows are still in TRIPS"
    add("--cancel", nargs="+", action="extend", default=[], metavar="TRIP", help=cancel)
    out_of_service = "vehicles that set down their riders and take no more"
    add("--out-of-service", nargs="+", action="extend", default=[], metavar="VEHICLE", help=out_of_service)
    options.add_service(parser)
    options.add_reading(parser)
    options.add_out(parser, "replanned")
    options.add_time_limit(parser, 2.5)
    options.add_seed(parser)
    parser.set_defaults(format="csv")


def run(arguments: Namespace) -> int:
    from jrtjax.api.replan import replan
    from jrtjax.files.report.page import load_template

    require_writable(arguments.out)
    schedule = read_schedule(arguments.schedule)
    trips, service = read_day(arguments)
    load_template()
    passed_on = {name: getattr(arguments, name) for name in ("now", "cancel", "out_of_service", "seed")}
    result = replan(trips, service, schedule, time_limit=options.time_left(arguments, len(trips)), **passed_on)
    result.write(arguments.out)
    print(result.summary())
    (planned, *_), (by_rule, *_) = result.service.vehicle_types, service.fleet(len(trips) + len(trips.skipped))
    if planned.count != by_rule.count:
        note(f"The fleet stays at the {planned.count} vehicles that the day was planned with, not {by_rule.count}.")
        note(f"Set fleet.vehicles = {planned.count} in the service file, so that later commands count the same.")
    print(f"Written to {arguments.out}: open {arguments.out / 'report.html'}")
    return 0
