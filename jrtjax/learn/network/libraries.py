"""JAX and the libraries built on it are installed only where jaxlib has a wheel. `solve` does without them."""

from importlib.util import find_spec

from jrtjax.problem.errors import require

_MODULES = ("jax", "jaxlib", "flax", "jraph", "optax", "orbax")


def require_jax(purpose: str) -> None:
    """Refuse before any work is done. Nothing is imported."""
    missing = [name for name in _MODULES if find_spec(name) is None]
    require(
        not missing,
        f"{purpose} needs JAX and its libraries, and this installation lacks {', '.join(missing)}. "
        "They are installed with jrtjax on Python 3.11 to 3.14, for Linux, Windows on x86-64 and Macs with Apple "
        "silicon. The packaged network, and `train --scorer forest`, work without them",
    )
