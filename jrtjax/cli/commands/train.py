"""`jrtjax train`: fit a scorer on a history, or on generated days."""

import shlex
from argparse import ArgumentParser, Namespace

from jrtjax.cli.study_options import add_labels, add_learned_scorer, add_study_options, study_arguments


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser, "model")
    add_labels(parser)
    add_learned_scorer(parser)


def run(arguments: Namespace) -> int:
    from jrtjax.api.studies.train import train

    training = train(**study_arguments(arguments, "labels", "scorer"))
    print(training)
    print(f"To use it: jrtjax solve --scorer {arguments.scorer} --model {shlex.quote(str(training.folder))}")
    return 0
