"""The two kinds of message passing. Both run along each link in both directions.

Feasible arcs mostly point forward in time, so in one direction a stop would learn nothing of those after it.
"""

import flax.linen as nn
import jax
import jax.numpy as jnp
import jraph
from jax import Array


class Attention(nn.Module):
    """Multi-head graph attention (Brody, Alon and Yahav 2022). With `carries_arcs`, a message includes its link."""

    heads: int
    carries_arcs: bool

    @nn.compact
    def __call__(self, nodes: Array, edges: Array, graph: jraph.GraphsTuple) -> Array:
        count, width = nodes.shape
        centre = jnp.concatenate([graph.receivers, graph.senders])
        other = jnp.concatenate([graph.senders, graph.receivers])
        query, key, own, value = jnp.split(nn.Dense(4 * width, name="nodes")(nodes), 4, axis=1)
        link = jnp.concatenate(jnp.split(nn.Dense(2 * width, name="links")(edges), 2, axis=1))
        focus = self.param("focus", nn.initializers.normal(0.3), (self.heads, width // self.heads))

        def score(joint: Array) -> Array:
            return (nn.leaky_relu(joint, 0.2).reshape(-1, *focus.shape) * focus).sum(axis=2)

        def weighted(weights: Array, values: Array) -> Array:
            return jnp.repeat(weights, focus.shape[1], axis=1) * values

        scores, own_score = score(query[centre] + key[other] + link), score(query + key)
        # As a logarithm, a weight cannot leave the softmax with nothing to divide by.
        scores += jnp.log(jnp.maximum(jnp.tile(graph.edges["weight"], 2), 1e-30))[:, None]
        peak = jnp.maximum(*jax.lax.stop_gradient((own_score, jraph.segment_max(scores, centre, count))))
        others, kept = jnp.exp(scores - peak[centre]), jnp.exp(own_score - peak)
        messages = value[other] + link if self.carries_arcs else value[other]
        total = weighted(kept, own) + jraph.segment_sum(weighted(others, messages), centre, count)
        return weighted(1 / (kept + jraph.segment_sum(others, centre, count)), total)


class GatedConvolution(nn.Module):
    """Gated sums over the links in and out (Bresson and Laurent 2017).

    With `carries_arcs`, each link keeps a state, which is added to its gate and its messages.
    """

    carries_arcs: bool

    @nn.compact
    def __call__(self, nodes: Array, edges: Array, graph: jraph.GraphsTuple) -> tuple[Array, Array]:
        count, width = nodes.shape
        own, as_tail, as_head = jnp.split(nn.Dense(5 * width, name="nodes")(nodes), [width, 3 * width], axis=1)
        tail_gate, forward = jnp.split(as_tail[graph.senders], 2, axis=1)
        head_gate, backward = jnp.split(as_head[graph.receivers], 2, axis=1)
        joint = tail_gate + head_gate
        if self.carries_arcs:
            joint += nn.Dense(width, name="links")(edges)
            edges += nn.relu(joint)
            forward, backward = forward + edges, backward + edges
        gate = nn.sigmoid(joint) * graph.edges["weight"][:, None]
        entering = jraph.segment_sum(gate * forward, graph.receivers, count)
        leaving = jraph.segment_sum(gate * backward, graph.senders, count)
        if not self.carries_arcs:
            return own + entering + leaving, edges
        twin = nodes[jnp.arange(count) + graph.nodes["twin"]]
        return own + nn.Dense(width, name="mix")(jnp.concatenate([entering / 8, leaving / 8, twin], axis=1)), edges
