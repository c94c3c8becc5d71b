"""The paper's network: embeddings, attention, residual gated convolutions, and a decoder for arcs."""

import flax.linen as nn
import jax.numpy as jnp
import jraph
from jax import Array

from jrtjax.learn.network.batching import Batch
from jrtjax.learn.network.layers import Attention, GatedConvolution
from jrtjax.learn.settings import NetworkSettings


class Encoder(nn.Module):
    """Two embeddings of each node: as an arc's tail, and as its head."""

    settings: NetworkSettings

    @nn.compact
    def __call__(self, graph: jraph.GraphsTuple, training: bool = False) -> tuple[Array, Array]:
        width, relative = self.settings.hidden, self.settings.convolution == "relative"
        nodes = nn.Dense(width, name="node_embedding")(Standard(name="node_scale")(graph.nodes["features"]))
        edges = Standard(name="link_scale")(graph.edges["features"])
        if relative:
            edges = nn.relu(nn.Dense(width, name="link_embedding")(edges))

        def prepared(nodes: Array, name: str) -> Array:
            # Batch statistics differ between light and busy days, which harms a model that must carry over.
            if relative:
                nodes = nn.LayerNorm(name=name)(nodes)
            else:
                nodes = nn.BatchNorm(not training, momentum=0.9, name=name)(nodes, mask=graph.nodes["real"][:, None])
            return nn.Dropout(self.settings.dropout, deterministic=not training)(nodes)

        attention = Attention(self.settings.heads, relative, name="attention")
        nodes += nn.relu(attention(prepared(nodes, "attention_norm"), edges, graph))
        for layer in range(self.settings.layers):
            convolution = GatedConvolution(relative, name=f"convolution{layer}")
            update, edges = convolution(prepared(nodes, f"norm{layer}"), edges, graph)
            nodes += nn.relu(update)
        as_tail, as_head = jnp.split(nn.Dense(2 * width, name="ends")(prepared(nodes, "last_norm")), 2, axis=1)
        return as_tail, as_head


class Decoder(nn.Module):
    """A perceptron on an arc's two nodes and, unlike the paper's, on its own features.

    Its first layer is split: the nodes' part is applied once a node, in the encoder, not once an arc.
    """

    settings: NetworkSettings

    @nn.compact
    def __call__(self, ends: tuple[Array, Array], tail: Array, head: Array, features: Array) -> Array:
        width = self.settings.hidden
        hidden = ends[0][tail] + ends[1][head]
        if self.settings.decoder == "relative":
            hidden += nn.Dense(width, name="arc")(Standard(name="arc_scale")(features))
        hidden = nn.relu(nn.Dense(width, name="hidden")(nn.relu(hidden)))
        return nn.Dense(1, name="logit")(hidden)[:, 0]


class Network(nn.Module):
    """A logit for each of the batch's arcs."""

    settings: NetworkSettings

    def setup(self) -> None:
        self.encoder = Encoder(self.settings)
        self.decoder = Decoder(self.settings)

    def __call__(self, batch: Batch, training: bool = False) -> Array:
        arcs = batch.arcs
        return self.decoder(self.encoder(batch.links, training), arcs.senders, arcs.receivers, arcs.edges["features"])


class Standard(nn.Module):
    """Centres and scales features, by amounts that are set once from the training days."""

    @nn.compact
    def __call__(self, features: Array) -> Array:
        mean = self.variable("scaling", "mean", jnp.zeros, features.shape[1])
        spread = self.variable("scaling", "spread", jnp.ones, features.shape[1])
        return (features - mean.value) / spread.value
