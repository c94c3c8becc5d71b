"""Masks over our network's inputs, for one day.

The arcs explained are the ones that carry messages, so one mask covers an arc in the encoder and in the decoder.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from jrtjax.jobs.day_store import Record
from jrtjax.learn.features.examples import Example, Graph, graph_of
from jrtjax.learn.features.sets import FEATURES
from jrtjax.learn.network.batching import Batch, Size, batch_of
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.network.inference import variables_of
from jrtjax.learn.network.model import Network
from jrtjax.learn.settings import NetworkSettings
from jrtjax.problem.day import Day, Floats
from jrtjax.problem.errors import require
from jrtjax.solver.model.arcs import feasible_arcs
from jrtjax.studies.explaining.masks import Masks, learn_masks
from jrtjax.studies.explaining.settings import ExplainSettings


@dataclass(frozen=True)
class _Masked:
    settings: NetworkSettings

    def __call__(self, inputs: tuple[Any, Batch], masks: Masks) -> jax.Array:
        variables, (links, arcs) = inputs
        nodes = _faded(links.nodes["features"], links.nodes["real"], masks["node_features"])
        edges = _faded(links.edges["features"], links.edges["weight"], masks["arc_features"])
        weight = links.edges["weight"] * masks["arcs"]
        links = links._replace(nodes={**links.nodes, "features": nodes}, edges={"features": edges, "weight": weight})
        batch = Batch(links, arcs._replace(edges={**arcs.edges, "features": edges}))
        return jnp.asarray(Network(self.settings).apply(variables, batch))


def explain_day(job: tuple[Gnn, Day, ExplainSettings]) -> Record:
    """Each feature's mean mask, and each arc's own. They are learned apart, so the features' are the paper's."""
    model, day, settings = job
    arcs = feasible_arcs(day)
    require(len(arcs), "none of its trips can be served, so it has no arcs to explain")
    graph = graph_of(day, FEATURES[model.settings.features](day, arcs), model.settings.neighbours)
    batch, links = _batch(graph), graph.links
    # Padding hangs on a node past the depots, and a depot's arcs are never scored.
    focus = np.maximum(batch.links.senders, batch.links.receivers) < 2 * day.size
    network, inputs = _Masked(model.settings), jax.device_put((variables_of(model.arrays), batch))
    shapes = {"node_features": batch.links.nodes["features"].shape, "arc_features": batch.links.edges["features"].shape}
    learn = partial(learn_masks, network, inputs, shapes | {"arcs": focus.shape}, focus=focus, settings=settings)
    features, messages = learn(shapes), learn(["arcs"])["arcs"]
    scored = np.flatnonzero(focus)
    return {
        "node_features": _column_means(features["node_features"][: len(graph.nodes)]),
        "arc_features": _column_means(features["arc_features"][: len(links)]),
        "tail": links.tail[scored],
        "head": links.head[scored],
        "mask": messages[scored],
    }


def _faded(features: jax.Array, real: jax.Array, mask: Any) -> jax.Array:
    """A masked feature fades to the day's mean. Zero would be a value of its own, such as "due south"."""
    mean = jnp.sum(features * real[:, None], axis=0) / real.sum()
    return mean + mask * (features - mean)


def _batch(graph: Graph) -> Batch:
    """Padded to a few sizes, so that many days share what was compiled."""
    count = len(graph.links)
    nodes, links = (math.ceil(1.5 ** math.ceil(math.log(size + 1, 1.5))) for size in (len(graph.nodes), count))
    example = Example(graph, graph.links, np.zeros(count, dtype=bool), np.ones(count), np.ones(count))
    return batch_of([example], Size(1, nodes, links, links))


def _column_means(mask: Any) -> Floats:
    return np.asarray(mask.mean(axis=0), dtype=np.float64)
