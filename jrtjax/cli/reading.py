"""The day that a command's options name."""

import sys
from argparse import Namespace
from pathlib import Path

from jrtjax.api.inputs import read_instance, read_service, read_trips
from jrtjax.problem.errors import require
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips

_DATA = Path(__file__).parents[1] / "data"


def read_day(arguments: Namespace) -> tuple[Trips, Service]:
    """From `trips`, `--service`, `--format`, `--date` and `--skip-bad-rows`. With no file, the sample day."""
    if arguments.format != "csv":
        require(arguments.trips, f"--format {arguments.format} needs the instance's file")
        require(not arguments.service, f"a {arguments.format} instance holds its own rules; leave out --service")
        return read_instance(arguments.trips, arguments.format)
    if arguments.trips is None:
        note("No bookings were given: this is the generated sample day.")
    else:
        advice = f"give the service rules with --service FILE; `jrtjax init {arguments.trips}` proposes one"
        require(arguments.service, advice)
    service = read_service(arguments.service or _DATA / "sample.toml")
    source = arguments.trips or _DATA / "sample.csv"
    return read_trips(
        source, service, date=arguments.date, skip_bad_rows=arguments.skip_bad_rows, progress=note
    ), service


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
