"""`jrtjax tune`: search for hyperparameters, and write them as a config."""

import shlex
from argparse import ArgumentParser, Namespace

from jrtjax.cli.options import whole_number
from jrtjax.cli.study_options import add_labels, add_learned_scorer, add_study_options, study_arguments


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser, "tuning")
    add_labels(parser)
    add_learned_scorer(parser)
    text = "trials in all, those of earlier runs included (default: the config's, or 100)"
    parser.add_argument("--trials", type=whole_number(1), metavar="N", help=text)


def run(arguments: Namespace) -> int:
    from jrtjax.api.studies.tune import tune

    findings = tune(**study_arguments(arguments, "labels", "scorer", "trials"))
    print(findings)
    config, labels = findings.folder / "config.toml", arguments.labels or findings.folder / "labels"
    days = [arguments.history, "--service", arguments.service] if arguments.history else []
    command = ["jrtjax", "train", *days, "--scorer", arguments.scorer, "--config", config, "--labels", labels]
    print(f"To train with it: {shlex.join(map(str, command))}")
    return 0
