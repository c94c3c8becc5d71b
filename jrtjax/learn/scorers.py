"""The scorers, by name. Loading one is quick, and loads no JAX."""

import os
from pathlib import Path

from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.network.libraries import require_jax
from jrtjax.learn.store import PACKAGED_MODEL, load_model
from jrtjax.problem.errors import require
from jrtjax.solver.task import Scorer

SCORERS = ("gnn", "forest", "nearest")


def load_scorer(name: str, model: str | os.PathLike[str] | None = None) -> Scorer:
    """A missing, damaged or foreign model is refused here, before any solving."""
    require(name in SCORERS, f"unknown scorer {name!r}; choose one of {', '.join(SCORERS)}")
    if name == "nearest":
        require(model is None, "the nearest scorer takes no model; leave the model out, or choose gnn or forest")
        return Nearest()
    require(
        name == "gnn" or model is not None, "the forest scorer needs a model made by `jrtjax train --scorer forest`"
    )
    loaded = load_model(PACKAGED_MODEL if model is None else Path(model))
    require(loaded.kind == name, f"{model} holds a {loaded.kind} model, not a {name}; choose the scorer {loaded.kind}")
    if isinstance(loaded, Gnn) and loaded.needs_jax:
        require_jax(f"{model}, a network with the paper's convolution,")
    return loaded
