"""The record of a training run, from which its learning rate and its end follow."""

from collections.abc import Sequence
from typing import NamedTuple

from jrtjax.learn.settings import TrainingSettings

# A fall in loss smaller than this share is noise, not progress.
_PROGRESS = 0.001


class Epoch(NamedTuple):
    """Epoch 0 is the model before any training. All but the first three are measured on the validation days."""

    number: int
    learning_rate: float
    training_loss: float | None
    validation_loss: float
    auc: float
    balanced_accuracy: float


def best_epoch(epochs: Sequence[Epoch]) -> Epoch:
    return min(epochs, key=lambda epoch: epoch.validation_loss)


def next_rate(epochs: Sequence[Epoch], settings: TrainingSettings) -> float:
    """Halved after every `plateau` epochs in a row without progress."""
    halvings = sum(stale > 0 and stale % settings.plateau == 0 for stale in _staleness(epochs))
    return settings.learning_rate * 0.5**halvings


def finished(epochs: Sequence[Epoch], settings: TrainingSettings) -> bool:
    return epochs[-1].number >= settings.epochs or _staleness(epochs)[-1] >= settings.patience


def _staleness(epochs: Sequence[Epoch]) -> list[int]:
    """For each epoch, how many have passed since the last progress."""
    least, counts = epochs[0].validation_loss, [0]
    for epoch in epochs[1:]:
        if epoch.validation_loss < least * (1 - _PROGRESS):
            least = epoch.validation_loss
            counts.append(0)
        else:
            counts.append(counts[-1] + 1)
    return counts
