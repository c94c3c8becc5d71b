"""What every command on many days starts from: the settings, the days and their labels."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any, get_type_hints

from jrtjax.api.arguments import AnyPath
from jrtjax.api.inputs import check_inputs, read_days, read_service, travel_times
from jrtjax.api.studies.findings import first_cause
from jrtjax.files.config import section
from jrtjax.jobs.executor import Executor
from jrtjax.jobs.many_days import Progress
from jrtjax.learn.generated.generator import generate_days
from jrtjax.learn.settings import GeneratedSettings, Settings
from jrtjax.learn.training.days import Days
from jrtjax.learn.training.labelled import Labelled
from jrtjax.learn.training.labels import label_days
from jrtjax.problem.errors import require
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips


def learning_settings(config: Mapping[str, Any]) -> Settings:
    kinds = get_type_hints(Settings)
    return Settings(**{field.name: section(kinds[field.name], config, field.name) for field in fields(Settings)})


def open_history(
    history: Any,
    service: Service | AnyPath | None,
    generated: GeneratedSettings,
    skip_bad_rows: bool = False,
    progress: Progress | None = None,
) -> Days:
    """The days of a table with a `date` column, or of a mapping from names to trips. None gives generated days."""
    if history is None:
        require(service is None, "a service file needs a history to go with it: generated days have rules of their own")
        sizes = generated.days, generated.fewest_trips, generated.most_trips
        return Days(generate_days(*sizes, generated.seed, generated.further_rules), travel_times)
    require(service is not None, "a history needs its service rules: give --service FILE (`jrtjax init` proposes one)")
    rules = service if isinstance(service, Service) else read_service(service or "")
    if isinstance(history, Mapping) and all(isinstance(trips, Trips) for trips in history.values()):
        days = {str(name): trips for name, trips in history.items()}
    else:
        days = read_days(history, rules, skip_bad_rows=skip_bad_rows, progress=progress)
    for trips in days.values():
        check_inputs(trips, rules)
    return Days({name: (trips, rules) for name, trips in days.items() if trips}, travel_times)


def label_history(
    days: Days, settings: Settings, folder: Path, executor: Executor, say: Progress, classes: Sequence[str] = ()
) -> tuple[Labelled, dict[str, str]]:
    """The days that could be labelled, and the cause for each of the others."""
    say(f"labelling {len(days)} days; the labels are kept in {folder}")
    results = label_days(days, settings.labels, folder, executor, say, classes)
    require(results.records, f"no day could be labelled: {first_cause(results.failures)}")
    return Labelled(days, results.records, settings.labels.label_class), results.failures
