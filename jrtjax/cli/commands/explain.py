"""`jrtjax explain`: show which features and arcs a network relies on."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from jrtjax.cli.study_options import add_study_options, study_arguments


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser, "explanation")
    parser.add_argument("--model", type=Path, metavar="DIR", help="a trained gnn (default: the packaged one)")


def run(arguments: Namespace) -> int:
    from jrtjax.api.studies.explain import explain

    print(explain(**study_arguments(arguments, "model")))
    return 0
