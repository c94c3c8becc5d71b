"""Paratransit scheduling: shifts and routes together, with a proven bound.

The names in `__all__` are the public interface. Each is loaded when first used, so that importing is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from jrtjax.version import __version__ as __version__

if TYPE_CHECKING:
    from jrtjax.api.check import check
    from jrtjax.api.fleet import FleetStudy, fleet
    from jrtjax.api.inputs import read_instance, read_sample, read_service, read_trips
    from jrtjax.api.replan import BrokenPromiseError, Replan, replan
    from jrtjax.api.result import Progress, Result
    from jrtjax.api.solve import solve
    from jrtjax.api.studies.evaluate import evaluate
    from jrtjax.api.studies.explain import explain
    from jrtjax.api.studies.findings import Findings
    from jrtjax.api.studies.label import label
    from jrtjax.api.studies.train import Training, train
    from jrtjax.api.studies.tune import tune
    from jrtjax.files.outputs.schedule_file import read_schedule
    from jrtjax.problem.errors import InputError, JrtjaxError, OutsideServiceError

_HOMES = {
    "api.check": ("check",),
    "api.studies.evaluate": ("evaluate",),
    "api.studies.explain": ("explain",),
    "api.studies.findings": ("Findings",),
    "api.fleet": ("FleetStudy", "fleet"),
    "api.inputs": ("read_instance", "read_sample", "read_service", "read_trips"),
    "api.studies.label": ("label",),
    "api.replan": ("BrokenPromiseError", "Replan", "replan"),
    "api.result": ("Progress", "Result"),
    "api.solve": ("solve",),
    "api.studies.train": ("Training", "train"),
    "api.studies.tune": ("tune",),
    "files.outputs.schedule_file": ("read_schedule",),
    "problem.errors": ("InputError", "JrtjaxError", "OutsideServiceError"),
}
__all__ = [
    "BrokenPromiseError",
    "Findings",
    "FleetStudy",
    "InputError",
    "JrtjaxError",
    "OutsideServiceError",
    "Progress",
    "Replan",
    "Result",
    "Training",
    "check",
    "evaluate",
    "explain",
    "fleet",
    "label",
    "read_instance",
    "read_sample",
    "read_schedule",
    "read_service",
    "read_trips",
    "replan",
    "solve",
    "train",
    "tune",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"jrtjax.{module}"), name)
    raise AttributeError(f"module 'jrtjax' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
