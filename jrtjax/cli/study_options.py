"""What `label`, `tune`, `explain` and `evaluate` have in common."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from jrtjax.cli.executor_options import add_executor_options
from jrtjax.cli.options import add_config, add_out, add_service


def add_study_options(parser: ArgumentParser, out: str) -> None:
    text = "bookings of several days, with a date column (default: generated days)"
    parser.add_argument("history", nargs="?", type=Path, metavar="HISTORY", help=text)
    add_service(parser)
    add_config(parser)
    add_out(parser, out)
    parser.add_argument("--skip-bad-rows", action="store_true", help="leave faulty bookings out, and go on")
    add_executor_options(parser)


def add_labels(parser: ArgumentParser) -> None:
    parser.add_argument("--labels", type=Path, metavar="DIR", help="where labels are kept (default: labels in --out)")


def study_arguments(arguments: Namespace, *own: str) -> dict[str, Any]:
    """The library's keyword arguments: the shared ones, and the command's `own`."""
    names = ("history", "service", "config", "out", "skip_bad_rows", "workers", "scheduler", *own)
    return {name: getattr(arguments, name) for name in names} | {"progress": lambda line: print(line, file=sys.stderr)}
