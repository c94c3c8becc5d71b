"""`jrtjax fleet`."""

import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from itertools import chain
from pathlib import Path

from jrtjax.cli import options
from jrtjax.cli.interrupt import stop_on_signal
from jrtjax.cli.reading import note, read_day
from jrtjax.files.atomic import require_writable

# Loading matplotlib and drawing, which come after the search.
PLOT_SECONDS = 1.2


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("trips", nargs="?", type=Path, metavar="TRIPS", help="the day's bookings (default: a generated sample day)")
    options.add_service(parser)
    options.add_reading(parser)
    options.add_format(parser)
    sizes = "fleet sizes to try, such as 20-25,30 (default: from the smallest that serves everyone downwards)"
    add("--sizes", type=_sizes, metavar="LIST", help=sizes)
    varied = "in a mixed fleet, the type whose count varies (default: the first that is not a named run)"
    add("--vehicle-type", metavar="NAME", help=varied)
    options.add_out(parser, "fleet")
    options.add_time_limit(parser, 60)
    options.add_threads(parser)
    options.add_seed(parser)
    options.add_work(parser)


def run(arguments: Namespace) -> int:
    from jrtjax.api.fleet import fleet

    require_writable(arguments.out)
    trips, service = read_day(arguments)
    passed_on = {name: getattr(arguments, name) for name in ("vehicle_type", "seed", "threads", "work")}
    sizes = arguments.sizes and chain.from_iterable(arguments.sizes)
    seconds = max(0.01, options.time_left(arguments, 0) - PLOT_SECONDS)
    with stop_on_signal() as stop:
        study = fleet(trips, service, sizes=sizes, time_limit=seconds, stop=stop, progress=note, **passed_on)
        study.write(arguments.out)
    if stop.is_set():
        note("Interrupted: the sizes that were not reached had no search.")
    print(study.summary())
    print(f"Written to {arguments.out}: fleet.csv and fleet.png")
    return 0


def _sizes(text: str) -> list[range]:
    parts = [re.fullmatch(r"([0-9]{1,7})(?:-([0-9]{1,7}))?", part.strip()) for part in text.split(",")]
    ranges = [range(int(part[1]), int(part[2] or part[1]) + 1) for part in parts if part]
    if len(ranges) < len(parts) or not all(ranges):
        raise ArgumentTypeError(f"{text!r} is not a list of sizes such as 20-25,30")
    return ranges
