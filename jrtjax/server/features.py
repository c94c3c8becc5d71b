"""Finds the packages that add their own tables, routes and hooks to the desk."""

from importlib import import_module
from pathlib import Path

from fastapi import FastAPI

from jrtjax.server.days.desk import Desk


def install_features(desk: Desk, app: FastAPI) -> None:
    """Call `install(desk, app)` in the module `feature` of each package beside this file, in alphabetical order."""
    for path in sorted(Path(__file__).parent.glob("*/feature.py")):
        import_module(f"{__package__}.{path.parent.name}.feature").install(desk, app)
