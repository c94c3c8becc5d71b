"""`jrtjax replan`."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from jrtjax.cli import options
from jrtjax.cli.reading import note, read_day
from jrtjax.files.folder import require_free
from jrtjax.files.outputs.schedule_file import read_schedule
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.messages import shown

BROKEN = 1


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("schedule", type=Path, metavar="SCHEDULE", help="the schedule.json in use, or its folder")
    add("trips", type=Path, metavar="TRIPS", help="the bookings as they now stand: new rows added, cancelled ones gone")
    add("--now", required=True, metavar="HH:MM", help="what has happened by this time stays as it was")
    for flag, name, text in (
        ("--cancel", "TRIP", "trips that are cancelled, though their rows are still in TRIPS"),
        ("--no-show", "TRIP", "trips whose riders were not at the pickup"),
        ("--out-of-service", "VEHICLE", "vehicles that set down their riders and take no more"),
        ("--breakdown", "VEHICLE", "vehicles that stop where they are, so that others must collect their riders"),
        ("--back-in-service", "VEHICLE", "vehicles that were out of service or broken down, and can work again"),
    ):
        add(flag, nargs="+", action="extend", default=[], metavar=name, help=text)
    stop = "TRIP", "pickup|dropoff", "HH:MM"
    for flag, names, text in (
        ("--late", ("VEHICLE", "MINUTES"), "a vehicle will reach its next stop so much later than written"),
        ("--done", stop, "a stop was made at this time"),
        ("--expected", stop, "a stop is still to be made, and its vehicle will be there at this time"),
        ("--ready", ("TRIP", "HH:MM"), "a will-call trip's rider has rung, and is ready from this time"),
    ):
        add(flag, nargs=len(names), action="append", default=[], metavar=names, help=f"{text} (may be repeated)")
    add("--rescue", action="store_true", help="bring home every rider who is out, if need be against the rules")
    add("--check", action="store_true", help="exit with 1 if the schedule written breaks a rule")
    add(
        "--strict", action="store_true", help="write nothing, and exit with 1, rather than drop a trip or make one late"
    )
    options.add_service(parser)
    options.add_reading(parser)
    options.add_out(parser, "replanned")
    options.add_time_limit(parser, 2.5)
    options.add_seed(parser)
    parser.set_defaults(format="csv")


def run(arguments: Namespace) -> int:
    from jrtjax.api.replan import BrokenPromiseError, replan
    from jrtjax.files.report.page import load_template

    require_free(arguments.out)
    reports, schedule = _reports(arguments), read_schedule(arguments.schedule)
    trips, service = read_day(arguments)
    load_template()
    seconds = options.time_left(arguments, len(trips))
    try:
        result = replan(
            trips, service, schedule, **reports, strict=arguments.strict, time_limit=seconds, seed=arguments.seed
        )
    except BrokenPromiseError as error:
        print(f"jrtjax: {error}\nNothing was written. Without --strict, that plan is.", file=sys.stderr)
        return BROKEN
    result.write(arguments.out)
    print(result.summary())
    (planned, *_), (by_rule, *_) = result.service.vehicle_types, service.fleet(len(trips) + len(trips.skipped))
    if planned.count != by_rule.count:
        note(f"The fleet stays at the {planned.count} vehicles that the day was planned with, not {by_rule.count}.")
        note(f"Set fleet.vehicles = {planned.count} in the service file, so that later commands count the same.")
    print(f"Written to {arguments.out}: open {arguments.out / 'report.html'}")
    return BROKEN if arguments.check and result.faults else 0


def _reports(arguments: Namespace) -> dict[str, Any]:
    as_given = "now", "cancel", "no_show", "out_of_service", "breakdown", "back_in_service", "rescue"
    reports = {name: getattr(arguments, name) for name in as_given}
    for name in "done", "expected":
        for _, kind, _ in getattr(arguments, name):
            require(kind in ("pickup", "dropoff"), f"--{name}: a stop is a pickup or a dropoff, not {shown(kind)}")
        reports[name] = getattr(arguments, name)
    for name in "late", "ready":
        reports[name] = dict(getattr(arguments, name))
        require(len(reports[name]) == len(getattr(arguments, name)), f"--{name} is given twice for the same name")
    return reports | {"late": {vehicle: _minutes(text) for vehicle, text in reports["late"].items()}}


def _minutes(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise InputError(f"--late: {shown(text)} is not a number of minutes") from None
