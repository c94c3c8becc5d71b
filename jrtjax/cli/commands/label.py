"""`jrtjax label`: solve a history and store every class of labels."""

from argparse import ArgumentParser, Namespace

from jrtjax.cli.study_options import add_study_options, study_arguments


def add_arguments(parser: ArgumentParser) -> None:
    add_study_options(parser, "labels")


def run(arguments: Namespace) -> int:
    from jrtjax.api.studies.label import label

    print(label(**study_arguments(arguments)))
    return 0
