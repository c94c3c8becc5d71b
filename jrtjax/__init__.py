"""Paratransit scheduling: shifts and routes together, with a proven bound.

The names in `__all__` are the public interface. Each is loaded when first used, so that importing is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from jrtjax.api.check import check
    from jrtjax.api.evaluate import evaluate
    from jrtjax.api.explain import explain
    from jrtjax.api.findings import Findings
    from jrtjax.api.fleet import FleetStudy, fleet
    from jrtjax.api.inputs import read_instance, read_sample, read_service, read_trips
    from jrtjax.api.label import label
    from jrtjax.api.replan import Replan, replan
    from jrtjax.api.result import Progress, Result
    from jrtjax.api.solve import solve
    from jrtjax.api.train import Training, train
    from jrtjax.api.tune import tune
    from jrtjax.files.schedule_file import read_schedule
    from jrtjax.problem.errors import InputError, JrtjaxError, OutsideServiceError

__version__ = "0.1.0"

_HOMES = {
    "api.check": ("check",),
    "api.evaluate": ("evaluate",),
    "api.explain": ("explain",),
    "api.findings": ("Findings",),
    "api.fleet": ("FleetStudy", "fleet"),
    "api.inputs": ("read_instance", "read_sample", "read_service", "read_trips"),
    "api.label": ("label",),
    "api.replan": ("Replan", "replan"),
    "api.result": ("Progress", "Result"),
    "api.solve": ("solve",),
    "api.train": ("Training", "train"),
    "api.tune": ("tune",),
    "files.schedule_file": ("read_schedule",),
    "problem.errors": ("InputError", "JrtjaxError", "OutsideServiceError"),
}
__all__ = [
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
