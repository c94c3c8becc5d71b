"""Train a scorer, and judge it on days held out."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from jrtjax.api.arguments import AnyPath
from jrtjax.api.studies.history import label_history, learning_settings, open_history
from jrtjax.files.atomic import require_writable
from jrtjax.files.config import read_config
from jrtjax.jobs.executor import open_executor
from jrtjax.jobs.many_days import Progress
from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.forest import fit_forest
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.network.libraries import require_jax
from jrtjax.learn.settings import Settings
from jrtjax.learn.store import PACKAGED_MODEL, Model, load_model, save_model
from jrtjax.learn.training.comparison import USUAL_TAU, Standing, compare, verdict
from jrtjax.learn.training.days import Split, split_days
from jrtjax.learn.training.epochs import Epoch, best_epoch
from jrtjax.learn.training.labelled import Labelled
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.service import Service
from jrtjax.solver.task import Scorer

# At the full rate, the first steps would undo what the packaged model knows of other sizes of day.
_FINE_TUNING_RATE = 0.25
_TITLES = {"new": "the new model", "packaged": "the packaged model", "nearest": "the nearest-arcs rule"}


@dataclass(frozen=True)
class Training:
    """`standings` are those of "new", "packaged" and "nearest" on the days `held_out`. `str` gives the verdict."""

    folder: Path
    held_out: tuple[str, ...]
    standings: Mapping[str, Standing]
    failures: Mapping[str, str]

    def __str__(self) -> str:
        count = len(self.held_out)
        lines = [f"{f'On {count} held-out day' + 's' * (count != 1):<24}    AUC  Used arcs kept at tau {USUAL_TAU}"]
        lines += [f"  {_TITLES[name]:<22}  {s.auc:.3f}  {s.kept[USUAL_TAU]:.1%}" for name, s in self.standings.items()]
        for rival in list(self.standings)[1:]:
            lines.append(f"The new model {verdict(self.standings['new'], self.standings[rival])} {_TITLES[rival]}.")
        if self.failures:
            lines.append(f"Left out, as they could not be labelled: {', '.join(self.failures)}.")
        return "\n".join(lines)


def train(
    history: Any = None,
    service: Service | AnyPath | None = None,
    *,
    out: AnyPath = "model",
    scorer: str = "gnn",
    config: AnyPath | None = None,
    labels: AnyPath | None = None,
    skip_bad_rows: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Training:
    """Label the history's days, fit a model, and save it in `out` with its plots. With no history, days are generated.

    `history` is a table of several days, in any form that `read_trips` takes. A call that was cut short resumes when
    it is repeated. The other arguments are those of `jrtjax train`.
    """
    require(scorer in ("gnn", "forest"), f"cannot train the scorer {scorer!r}; choose gnn or forest")
    if scorer == "gnn":
        require_jax("training a network")
    settings, folder, say = learning_settings(read_config(config)), Path(out), progress or (lambda line: None)
    days = open_history(history, service, settings.generated, skip_bad_rows, say)
    # Whatever can be refused is refused before the labelling.
    split_days(dict.fromkeys(days, 0), settings.training)
    require_writable(folder)
    packaged = _packaged_model(say)

    with open_executor(workers, scheduler) as executor:
        labelled, failures = label_history(days, settings, Path(labels or folder / "labels"), executor, say)
    split = split_days(labelled.sizes(), settings.training)
    say("days: {} to learn from, {} to validate, {} held out".format(*map(len, split)))
    fine_tune = scorer == "gnn" and (settings.generated if history is None else settings.training).fine_tune
    start = packaged if fine_tune and packaged and packaged.settings == settings.network else None
    model, epochs = _fit(scorer, labelled, split, settings, start, folder, say)

    say("comparing scorers on the days held out")
    rivals: dict[str, Scorer] = {"packaged": packaged} if packaged else {}
    standings = compare({"new": model, **rivals, "nearest": Nearest()}, labelled.each(split.held_out))
    facts = {"source": "generated" if history is None else "history", "fine_tuned": start is not None}
    _save(folder, model, facts | _facts(split, settings, epochs, standings), epochs, standings)
    return Training(folder, tuple(split.held_out), standings, failures)


def _packaged_model(say: Progress) -> Gnn | None:
    """Training must work without it, since that is how it is rebuilt when the features change."""
    try:
        model = load_model(PACKAGED_MODEL)
    except InputError as error:
        say(f"warning: going on without the packaged model: {error}")
        return None
    return model if isinstance(model, Gnn) else None


def _fit(
    scorer: str, labelled: Labelled, split: Split, settings: Settings, start: Gnn | None, folder: Path, say: Progress
) -> tuple[Model, list[Epoch]]:
    if scorer == "forest":
        say(f"growing {settings.forest.trees} trees")
        examples = labelled.examples(split.training + split.validation, settings, scorer)
        return fit_forest(examples, settings.forest, settings.training.seed), []
    say("fine-tuning the packaged model" if start else "training a new network")
    from jrtjax.learn.training.fit import fit_gnn

    examples, validation = (labelled.examples(names, settings) for names in (split.training, split.validation))
    network, training, checkpoints = settings.network, settings.training, folder / "checkpoints"
    if start:
        training = replace(training, learning_rate=training.learning_rate * _FINE_TUNING_RATE)
    return fit_gnn(examples, validation, network, training, start=start, checkpoints=checkpoints, progress=say)


def _facts(split: Split, settings: Settings, epochs: list[Epoch], standings: Mapping[str, Standing]) -> dict[str, Any]:
    """How the model was made, for its reader. Counts and settings only: nothing of the bookings."""
    return {
        "days": {part: len(names) for part, names in split._asdict().items()},
        "labels": asdict(settings.labels),
        **({"settings": asdict(settings.training), "best_epoch": best_epoch(epochs).number} if epochs else {}),
        "held_out": {
            name: {"auc": round(s.auc, 4), "kept": round(s.kept[USUAL_TAU], 4)} for name, s in standings.items()
        },
    }


def _save(
    folder: Path, model: Model, facts: Mapping[str, Any], epochs: list[Epoch], standings: Mapping[str, Standing]
) -> None:
    from jrtjax.learn.training.plots import kept_plot, loss_plot

    plots = {"kept.png": kept_plot({_TITLES[name]: standing for name, standing in standings.items()})}
    save_model(folder, model, facts, plots | ({"loss.png": loss_plot(epochs)} if epochs else {}))
    if not epochs:
        # It would show the training of a network that this forest has replaced.
        (folder / "loss.png").unlink(missing_ok=True)
