"""What `train`, `label`, `tune`, `explain` and `evaluate` have in common."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from jrtjax.cli.options import add_config, add_out, add_service


def add_study_options(parser: ArgumentParser, out: str) -> None:
    text = "bookings of several days, with a date column (default: generated days)"
    parser.add_argument("history", nargs="?", type=Path, metavar="HISTORY", help=text)
    add_service(parser)
    add_config(parser)
    add_out(parser, out)
    parser.add_argument("--skip-bad-rows", action="store_true", help="leave faulty bookings out, and go on")
    where = parser.add_mutually_exclusive_group()
    text = "local processes (default: one a core; 0: stay in this process)"
    where.add_argument("--workers", type=int, metavar="N", help=text)
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")


def add_labels(parser: ArgumentParser) -> None:
    parser.add_argument("--labels", type=Path, metavar="DIR", help="where labels are kept (default: labels in --out)")


def add_learned_scorer(parser: ArgumentParser) -> None:
    parser.add_argument("--scorer", choices=("gnn", "forest"), default="gnn", help="the kind of model (default: gnn)")


def study_arguments(arguments: Namespace, *own: str) -> dict[str, Any]:
    """The library's keyword arguments: the shared ones, and the command's `own`."""
    names = ("history", "service", "config", "out", "skip_bad_rows", "workers", "scheduler", *own)
    return {name: getattr(arguments, name) for name in names} | {"progress": lambda line: print(line, file=sys.stderr)}
