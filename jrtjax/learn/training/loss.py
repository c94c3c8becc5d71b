"""Weighted binary cross-entropy, plus an L1 penalty on the probabilities."""

import jax
import jax.numpy as jnp
import optax
from jax import Array

from jrtjax.learn.network.batching import Batch
from jrtjax.learn.settings import TrainingSettings


def total_loss(logits: Array, batch: Batch, settings: TrainingSettings) -> Array:
    """Summed over the arcs that the batch stands for. Padding stands for none."""
    used, weight = batch.arcs.edges["used"], batch.arcs.edges["weight"]
    entropy = optax.sigmoid_binary_cross_entropy(logits, used) * jnp.where(used, settings.positive_weight, 1)
    return jnp.sum(weight * (entropy + settings.l1 * jax.nn.sigmoid(logits)))
