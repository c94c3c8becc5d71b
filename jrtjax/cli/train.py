"""`jrtjax train`: fit a scorer on a history, or on generated days."""

import shlex
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.cli.executor_options import add_executor_options
from jrtjax.cli.options import add_config, add_out, add_service


def add_arguments(parser: ArgumentParser) -> None:
    text = "bookings of several days, with a date column (default: generated days)"
    parser.add_argument("history", nargs="?", type=Path, metavar="HISTORY", help=text)
    add_service(parser)
    add_config(parser)
    parser.add_argument("--scorer", choices=("gnn", "forest"), default="gnn", help="what to train (default: gnn)")
    add_out(parser, "model")
    parser.add_argument("--labels", type=Path, metavar="DIR", help="where labels are kept (default: labels in --out)")
    parser.add_argument("--skip-bad-rows", action="store_true", help="leave faulty bookings out, and go on")
    add_executor_options(parser)


def run(arguments: Namespace) -> int:
    from jrtjax.api.train import train

    names = ("out", "scorer", "config", "labels", "skip_bad_rows", "workers", "scheduler")
    options = {name: getattr(arguments, name) for name in names}
    training = train(
        arguments.history, arguments.service, **options, progress=lambda line: print(line, file=sys.stderr)
    )
    print(training)
    print(f"To use it: jrtjax solve --scorer {arguments.scorer} --model {shlex.quote(str(training.folder))}")
    return 0
