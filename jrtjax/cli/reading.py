"""Reading the bookings and the service that a command's options name."""

import sys
from argparse import Namespace

from jrtjax.api.inputs import read_instance, read_sample, read_service, read_trips, travel_times
from jrtjax.operations.explain.reasons import shared_rider_ids
from jrtjax.problem.errors import require
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips


def read_day(arguments: Namespace) -> tuple[Trips, Service]:
    """From `trips`, `--service`, `--format`, `--date` and `--skip-bad-rows`. With no file, the sample day."""
    if arguments.format != "csv":
        require(arguments.trips, f"--format {arguments.format} needs the instance's file")
        require(not arguments.service, f"a {arguments.format} instance holds its own rules; leave out --service")
        return read_instance(arguments.trips, arguments.format)
    if arguments.trips is None:
        require(arguments.date is None, "--date picks a day from a file of bookings, and none was given")
        note("No bookings were given: this is the generated sample day.")
        trips, service = read_sample()
        return trips, read_service(arguments.service) if arguments.service else service
    require(arguments.service, f"give the rules with --service FILE; `jrtjax init {arguments.trips}` proposes one")
    service = read_service(arguments.service)
    trips = read_trips(
        arguments.trips, service, date=arguments.date, skip_bad_rows=arguments.skip_bad_rows, progress=note
    )
    for sentence in shared_rider_ids(trips):
        note(f"warning: {sentence}")
    if service.travel.osrm_url or service.travel.map:
        # Fills the cache, or prepares the map, while progress can be shown and Ctrl-C still ends a request that hangs.
        travel_times(trips, service, note)
    return trips, service


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
