"""GNNExplainer (Ying et al. 2019): learn the smallest part of a network's inputs that keeps its predictions."""

from collections.abc import Callable, Collection, Mapping
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import optax
from numpy.typing import NDArray

from jrtjax.studies.explaining.settings import ExplainSettings

# By name: values from 0 to 1 that scale one kind of input.
Masks = Mapping[str, Any]
# A network's logits, given its inputs and the masks. It is compiled, so it is pure and hashable.
MaskedNetwork = Callable[[Any, Masks], jax.Array]

# The logit of a mask that lets everything through.
_OPEN = 30.0
# A mask has up to millions of entries, so each one's slope is far below Adam's usual epsilon.
_EPSILON = 1e-15


def learn_masks(
    network: MaskedNetwork,
    inputs: Any,
    shapes: Mapping[str, tuple[int, ...]],
    learned: Collection[str],
    focus: NDArray[np.bool_],
    settings: ExplainSettings,
) -> dict[str, NDArray[np.float32]]:
    """The `learned` masks that preserve the predictions in `focus`, while the others stay open.

    An entry with no effect on those predictions is 0.
    """
    gradient = partial(_fidelity_gradient, network, inputs, (focus / max(1, focus.sum())).astype(np.float32))
    opened = {name: np.full(shape, _OPEN, dtype=np.float32) for name, shape in shapes.items()}
    _, target = gradient(np.zeros(focus.shape, dtype=np.float32), opened)
    logits = opened | {name: np.zeros_like(opened[name]) for name in learned}
    slopes, _ = gradient(target, logits)
    active = {name: (np.asarray(slopes[name]) != 0) & (name in learned) for name in shapes}
    state = optax.adam(settings.learning_rate).init(logits)
    for _ in range(settings.steps):
        # Waiting for each step keeps Ctrl-C prompt.
        logits, state = jax.block_until_ready(_step(settings, logits, state, gradient(target, logits)[0], active))
    return {name: active[name] * (1 + np.tanh(np.asarray(logits[name]) / 2)) / 2 for name in learned}


def penalty(logits: jax.Array, active: jax.Array, settings: ExplainSettings) -> jax.Array:
    """One mask's mean size and mean entropy, over its active entries."""
    mask = jax.nn.sigmoid(logits)
    entropy = mask * jax.nn.softplus(-logits) + (1 - mask) * jax.nn.softplus(logits)
    cost = settings.size_weight * mask + settings.entropy_weight * entropy
    return jnp.sum(cost * active) / jnp.maximum(1, active.sum())


@partial(jax.jit, static_argnums=0)
def _fidelity_gradient(network: MaskedNetwork, inputs: Any, weights: Any, target: Any, logits: Masks) -> Any:
    """Of the cross-entropy against `target`; and the masked network's own probabilities."""

    def cross_entropy(logits: Masks) -> tuple[jax.Array, jax.Array]:
        masked = network(inputs, jax.tree.map(jax.nn.sigmoid, logits))
        return jnp.sum(weights * optax.sigmoid_binary_cross_entropy(masked, target)), jax.nn.sigmoid(masked)

    return jax.grad(cross_entropy, has_aux=True)(logits)


@partial(jax.jit, static_argnums=0)
def _step(settings: ExplainSettings, logits: Masks, state: Any, fidelity: Masks, active: Masks) -> tuple[Any, Any]:
    slopes = {
        name: active[name] * fidelity[name] + jax.grad(penalty)(logits[name], active[name], settings) for name in logits
    }
    updates, state = optax.adam(settings.learning_rate, eps=_EPSILON).update(slopes, state)
    return optax.apply_updates(logits, updates), state
