"""The sets of features, behind one interface."""

from typing import Protocol

from jrtjax.learn.features.chunks import Singles
from jrtjax.learn.features.paper import PaperFeatures
from jrtjax.learn.features.relative import RelativeFeatures
from jrtjax.problem.day import Ints


class Features(Protocol):
    """The features of a day with trips. `rank` is the better of an arc's ranks at its two stops, 0 for the best."""

    nodes: Singles
    tail: Ints
    head: Ints
    rank: Ints

    def rows(self, which: Ints | slice) -> Singles:
        """The features of these arcs."""


FEATURES: dict[str, type[RelativeFeatures] | type[PaperFeatures]] = {
    "relative": RelativeFeatures,
    "paper": PaperFeatures,
}
