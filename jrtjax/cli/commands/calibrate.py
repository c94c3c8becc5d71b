"""`jrtjax calibrate`."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from jrtjax.api.calibrate import calibrate
from jrtjax.cli import options
from jrtjax.cli.reading import note
from jrtjax.files.calibration.records import COLUMNS


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("records", type=Path, metavar="RECORDS", help="completed trips, with pickup_actual and dropoff_actual")
    options.add_service(parser, required=True)
    test = "other trips to predict and measure the error on (default: every fourth day is held out for that)"
    add("--test", type=Path, metavar="RECORDS", help=test)
    column = "your header for one of our columns; may be repeated"
    add("--column", type=_named_header, action="append", default=[], metavar="NAME=HEADER", help=column)
    options.add_out(parser, "calibration")


def run(arguments: Namespace) -> int:
    print(calibrate(arguments.records, arguments.service, arguments.out, arguments.test, dict(arguments.column), note))
    return 0


def _named_header(text: str) -> tuple[str, str]:
    name, _, header = text.partition("=")
    if name not in COLUMNS or not header:
        raise ArgumentTypeError(f"{text!r} is not NAME=HEADER, with a NAME among {', '.join(COLUMNS)}")
    return name, header
