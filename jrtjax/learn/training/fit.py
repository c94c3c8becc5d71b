"""Fits the graph network, an epoch at a time."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import jax
import numpy as np
from flax.traverse_util import flatten_dict

from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.jobs.many_days import Progress
from jrtjax.learn.features.examples import Example
from jrtjax.learn.network.batching import Batch, Size, batch_of, buckets_for, copy_to_all, size_of, spread
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.network.inference import variables_of
from jrtjax.learn.settings import NetworkSettings, TrainingSettings
from jrtjax.learn.training.epochs import Epoch, best_epoch, finished, next_rate
from jrtjax.learn.training.metrics import accuracy, auc
from jrtjax.learn.training.steps import State, initial_arrays, initial_state, train_step, validation_step
from jrtjax.problem.errors import require


def fit_gnn(
    examples: Sequence[Example],
    validation: Sequence[Example],
    network: NetworkSettings,
    training: TrainingSettings,
    *,
    start: Gnn | None = None,
    checkpoints: Path | None = None,
    on_epoch: Callable[[Epoch], None] = lambda epoch: None,
    progress: Progress = lambda line: None,
) -> tuple[Gnn, list[Epoch]]:
    """The model of the epoch with the least validation loss. A resumed run ends exactly as an unbroken one does."""
    trainer = _Trainer(examples, validation, network, training)
    arrays = start.arrays if start else initial_arrays(network, examples, training.seed)
    best = variables_of(arrays)
    state, epochs = initial_state(best, training), list[Epoch]()
    if checkpoints is not None:
        from jrtjax.learn.training.checkpoints import Checkpoints

        # More epochs, or more patience, may be asked of a run that has begun.
        run = fingerprint((examples, validation, network, replace(training, epochs=1, patience=1), arrays))
        saver = Checkpoints(checkpoints, run, progress)
        if restored := saver.restore((state, best)):
            (state, best), epochs = restored
            progress(f"resuming after epoch {epochs[-1].number}")
    state = copy_to_all(state)
    epochs = epochs or [trainer.validate(state, 0, training.learning_rate, None)]
    while not finished(epochs, training):
        number, rate = len(epochs), next_rate(epochs, training)
        state, loss = trainer.train(state, number, rate)
        require(np.isfinite(loss), f"training diverged in epoch {number}; lower training.learning_rate")
        epochs.append(trainer.validate(state, number, rate, loss))
        if best_epoch(epochs).number == number:
            best = state.averaged_variables
        if checkpoints is not None:
            saver.save((state, best), epochs)
        progress(_progress_line(epochs[-1], training))
        on_epoch(epochs[-1])
    return Gnn(network, flatten_dict(jax.device_get(best), sep="/")), epochs


class _Trainer:
    def __init__(
        self,
        examples: Sequence[Example],
        validation: Sequence[Example],
        network: NetworkSettings,
        training: TrainingSettings,
    ) -> None:
        self._examples, self._validation = examples, validation
        self._training = training
        # Leaving out what a step does not read lets runs share compiled steps.
        steady = replace(training, seed=0, epochs=1, patience=1, plateau=1, learning_rate=1)
        self._static = network, steady
        sizes = [size_of([example])._replace(arcs=self._arcs_drawn(example)) for example in examples]
        self._buckets = buckets_for(sizes, training.batch_days)
        self._validation_size = buckets_for([size_of([example]) for example in validation], 1)[-1]
        self._steps = -(-len(examples) // training.batch_days)
        self._arcs_a_step = sum(float(example.weight.sum()) for example in examples) / self._steps

    def train(self, state: State, epoch: int, rate: float) -> tuple[State, float]:
        total = 0.0
        for batch in self._batches(np.random.default_rng([self._training.seed, epoch])):
            seed = np.uint32(self._training.seed)
            state, loss = train_step(*self._static, state, spread(batch), rate, self._arcs_a_step, seed)
            total += float(loss)
        return state, total / self._steps

    def validate(self, state: State, number: int, rate: float, training_loss: float | None) -> Epoch:
        total, parts = 0.0, list[Any]()
        for example in self._validation:
            batch = spread(batch_of([example], self._validation_size))
            loss, probabilities = validation_step(*self._static, state.averaged_variables, batch)
            total += float(loss)
            parts.append((np.asarray(probabilities)[: len(example.arcs)], example.used, example.weight))
        scores, used, weight = map(np.concatenate, zip(*parts, strict=True))
        quality = auc(scores, used, weight), accuracy(scores, used, weight).balanced_accuracy
        return Epoch(number, rate, training_loss, total / float(weight.sum()), *quality)

    def _arcs_drawn(self, example: Example) -> int:
        return min(len(example.arcs), self._training.arcs_per_stop * len(example.graph.nodes))

    def _batches(self, rng: np.random.Generator) -> Iterator[Batch]:
        for numbers in np.array_split(rng.permutation(len(self._examples)), self._steps):
            days = [self._examples[number] for number in numbers]
            samples = [example.sample(self._arcs_drawn(example), rng) for example in days]
            yield batch_of(samples, self._bucket(size_of(samples)))

    def _bucket(self, size: Size) -> Size:
        return next(bucket for bucket in self._buckets if bucket.holds(size))


def _progress_line(epoch: Epoch, training: TrainingSettings) -> str:
    losses = f"loss {epoch.training_loss:.4f}, validation loss {epoch.validation_loss:.4f}"
    return f"epoch {epoch.number}/{training.epochs}: {losses}, AUC {epoch.auc:.4f}, rate {epoch.learning_rate:.2g}"
