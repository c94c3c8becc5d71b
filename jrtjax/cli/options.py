"""Options that several commands share, so that they are spelt and checked alike."""

import math
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from pathlib import Path

FORMATS = ("csv", "cordeau", "li-lim")
_MAX_SEED = 2**32 - 1
_MAX_THREADS = 1024
# Where start-up has eaten a tiny limit, a first schedule a moment late is better than an empty one.
_LEAST_SECONDS = 0.3


def positive_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 < value < math.inf:
        raise ArgumentTypeError(f"{text!r} is not a number above zero")
    return value


def percentage(text: str) -> float:
    value = positive_number(text)
    if value > 100:
        raise ArgumentTypeError(f"{text!r} is more than 100 percent")
    return value


def whole_number(least: int, most: int = 10**9) -> Callable[[str], int]:
    def parse(text: str) -> int:
        try:
            value = int(text)
        except ValueError:
            value = least - 1
        if not least <= value <= most:
            raise ArgumentTypeError(f"{text!r} is not a whole number from {least} to {most}")
        return value

    return parse


def add_service(parser: ArgumentParser, *, required: bool = False) -> None:
    text = "the service rules, in TOML (`jrtjax init` proposes a file)"
    parser.add_argument("--service", type=Path, metavar="FILE", required=required, help=text)


def add_reading(parser: ArgumentParser) -> None:
    parser.add_argument("--date", metavar="DAY", help="the day to take from a file of several")
    parser.add_argument("--skip-bad-rows", action="store_true", help="list faulty bookings as unserved, and go on")


def add_format(parser: ArgumentParser, *further: str) -> None:
    text = "csv is any table of bookings (default); the others hold their own rules, and need no --service"
    parser.add_argument("--format", choices=(*FORMATS, *further), default="csv", help=text)


def add_time_limit(parser: ArgumentParser, default: float) -> None:
    text = "wall time for the whole command (default: %(default)g)"
    parser.add_argument("--time-limit", type=positive_number, default=default, metavar="SECONDS", help=text)


def add_seed(parser: ArgumentParser) -> None:
    text = "seed of the random choices (default: 0)"
    parser.add_argument("--seed", type=whole_number(0, _MAX_SEED), default=0, metavar="N", help=text)


def add_threads(parser: ArgumentParser) -> None:
    text = "threads to use (default: one for each core)"
    parser.add_argument("--threads", type=whole_number(1, _MAX_THREADS), metavar="N", help=text)


def add_work(parser: ArgumentParser) -> None:
    text = "spend this much counted work, about a core-second each, in place of the time limit: the run repeats exactly"
    parser.add_argument("--work", type=positive_number, metavar="AMOUNT", help=text)


def add_config(parser: ArgumentParser) -> None:
    parser.add_argument("--config", metavar="FILE", help="a TOML file of settings, or a packaged one such as `paper`")


def add_out(parser: ArgumentParser, default: str = "out") -> None:
    text = "the folder to write to (default: %(default)s)"
    parser.add_argument("--out", type=Path, default=Path(default), metavar="DIR", help=text)


def time_left(arguments: Namespace, trip_count: int, drawing: float = 0.0) -> float:
    """What remains of `--time-limit`, less the time that writing so many trips' outputs will take.

    `drawing` is the seconds that a map adds to that.
    """
    writing = 0.06 + 0.0003 * trip_count + drawing
    return max(_LEAST_SECONDS, arguments.time_limit - (time.monotonic() - arguments.started) - writing)
