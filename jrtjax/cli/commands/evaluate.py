"""`jrtjax evaluate`: the paper's tables and figures."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.cli.study_options import add_labels, add_study_options, study_arguments


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser, "evaluation")
    add_labels(parser)
    text = "bookings to test on (default: the history's latest days)"
    parser.add_argument("--test", type=Path, nargs="+", action="extend", default=[], metavar="FILE", help=text)
    text = "a trained gnn or forest to use in place of training one; may be given twice"
    parser.add_argument("--model", type=Path, action="append", default=[], dest="models", metavar="DIR", help=text)


def run(arguments: Namespace) -> int:
    from jrtjax.api.studies.evaluate import evaluate

    print(evaluate(**study_arguments(arguments, "labels", "test", "models")))
    return 0
