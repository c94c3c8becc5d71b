"""The pure, compiled steps of training."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
import optax
from flax.traverse_util import flatten_dict
from jax import Array
from numpy.typing import NDArray

from jrtjax.learn.features.examples import Example
from jrtjax.learn.network.batching import Batch, batch_of
from jrtjax.learn.network.model import Network
from jrtjax.learn.settings import NetworkSettings, TrainingSettings
from jrtjax.learn.training.loss import total_loss


class State(NamedTuple):
    """`average` is a running mean of the parameters. It is what gets validated and kept, as it is the less noisy."""

    variables: Any
    average: Any
    optimiser: Any
    steps: Any

    @property
    def averaged_variables(self) -> Any:
        return {**self.variables, "params": self.average}


def initial_arrays(network: NetworkSettings, examples: Sequence[Example], seed: int) -> dict[str, NDArray[Any]]:
    """Drawn in NumPy, since compiling Flax's initialisers takes longer than several epochs."""
    shapes = jax.eval_shape(Network(network).init, jax.random.key(0), batch_of(examples[:1]))
    rng, scaling = np.random.default_rng(seed), _scaling(examples)
    arrays = {}
    for path, leaf in sorted(flatten_dict(shapes).items()):
        if path[0] == "scaling":
            values = scaling[path[-2]][path[-1]]
        elif leaf.ndim == 2:
            values = rng.normal(0, leaf.shape[0] ** -0.5, leaf.shape)
        else:
            values = np.full(leaf.shape, path[-1] in ("scale", "var"))
        arrays["/".join(path)] = values.astype(np.float32)
    return arrays


def initial_state(variables: Any, training: TrainingSettings) -> State:
    moments = jax.eval_shape(_optimiser(training).init, variables["params"])
    zeros = jax.tree.map(lambda leaf: np.zeros(leaf.shape, leaf.dtype), moments)
    return State(variables, variables["params"], zeros, np.zeros((), dtype=np.int32))


@partial(jax.jit, static_argnums=(0, 1))
def train_step(
    network: NetworkSettings,
    training: TrainingSettings,
    state: State,
    batch: Batch,
    rate: float,
    arcs: float,
    seed: int,
) -> tuple[State, Array]:
    """The loss is divided by `arcs`, the mean number in a batch, so that a light day counts less than a busy one."""
    noise = {"dropout": jax.random.fold_in(jax.random.key(seed), state.steps)}

    def loss_of(params: Any) -> tuple[Array, Any]:
        variables = {**state.variables, "params": params}
        logits, changed = Network(network).apply(variables, batch, True, rngs=noise, mutable=["batch_stats"])
        return total_loss(logits, batch, training) / arcs, changed

    params = state.variables["params"]
    (loss, changed), gradients = jax.value_and_grad(loss_of, has_aux=True)(params)
    directions, optimiser = _optimiser(training).update(gradients, state.optimiser, params)
    params = jax.tree.map(lambda value, direction: value - rate * direction, params, directions)
    memory = jax.numpy.minimum(training.averaging, state.steps / (state.steps + 9))
    average = optax.incremental_update(params, state.average, 1 - memory)
    return State({**state.variables, **changed, "params": params}, average, optimiser, state.steps + 1), loss


@partial(jax.jit, static_argnums=(0, 1))
def validation_step(
    network: NetworkSettings, training: TrainingSettings, variables: Any, batch: Batch
) -> tuple[Array, Array]:
    """The batch's total loss, and its arcs' probabilities."""
    logits: Any = Network(network).apply(variables, batch)
    return total_loss(logits, batch, training), jax.nn.sigmoid(logits)


def _optimiser(training: TrainingSettings) -> optax.GradientTransformation:
    """Adam with weight decay. On one flat vector it compiles far sooner than on each array."""
    return optax.flatten(optax.chain(optax.add_decayed_weights(training.weight_decay), optax.scale_by_adam()))


def _scaling(examples: Sequence[Example]) -> dict[str, Mapping[str, NDArray[Any]]]:
    tables = {
        "node_scale": [example.graph.nodes for example in examples],
        "link_scale": [example.graph.links.features[::7] for example in examples],
        "arc_scale": [example.arcs.features[::31] for example in examples],
    }
    return {name: _mean_and_spread(np.concatenate(parts, dtype=np.float64)) for name, parts in tables.items()}


def _mean_and_spread(rows: NDArray[Any]) -> dict[str, NDArray[Any]]:
    rows = rows if len(rows) else np.zeros((1, rows.shape[1]))
    # A feature that hardly varied in training must not be blown up where it does.
    return {"mean": rows.mean(axis=0), "spread": np.maximum(rows.std(axis=0), 0.1)}
