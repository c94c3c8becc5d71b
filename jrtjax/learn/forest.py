"""A random forest (Breiman 2001). scikit-learn fits it; it is stored as arrays and run in NumPy, with no pickle."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from jrtjax.learn.features.chunks import Singles, in_chunks
from jrtjax.learn.features.examples import Example
from jrtjax.learn.features.sets import FEATURES
from jrtjax.learn.settings import ForestSettings
from jrtjax.problem.day import Arcs, Day, Floats, Ints


@dataclass(frozen=True, eq=False)
class Forest:
    """The trees start at `roots`, in the arrays feature, threshold, children and value. A leaf is its own child."""

    kind: ClassVar[str] = "forest"
    settings: ForestSettings
    arrays: Mapping[str, NDArray[Any]]

    def __post_init__(self) -> None:
        feature, children, roots = (self.arrays[name] for name in ("feature", "children", "roots"))
        names, count = FEATURES[self.settings.features], len(feature)
        limits = (feature, len(names.arc_names) + 2 * len(names.node_names)), (children, count), (roots, count)
        shapes = [self.arrays[name].shape for name in ("feature", "threshold", "value", "children", "roots")]
        if shapes != [(count,)] * 3 + [(count, 2), (self.settings.trees,)]:
            raise ValueError("its arrays do not fit together")
        if not all(index.dtype.kind == "i" and 0 <= index.min() <= index.max() < limit for index, limit in limits):
            raise ValueError("its trees point outside themselves")

    def __call__(self, day: Day, arcs: Arcs) -> Floats:
        """The probability of each arc, with both classes weighted alike."""
        if not len(arcs):
            return np.zeros(0)
        features = FEATURES[self.settings.features](day, arcs)

        def vote(part: slice) -> Floats:
            return self.vote(table_of(features.nodes, features.tail[part], features.head[part], features.rows(part)))

        return in_chunks(vote, len(arcs))

    def vote(self, table: Singles) -> Floats:
        cells = np.ascontiguousarray(table.T).ravel()
        column_start = self.arrays["feature"].astype(np.intp) * len(table)
        total = np.zeros(len(table))
        for root in self.arrays["roots"]:
            total += self.arrays["value"][self._leaves(root, cells, column_start, len(table))]
        return total / len(self.arrays["roots"])

    def _leaves(self, root: int, cells: Singles, column_start: NDArray[np.intp], count: int) -> NDArray[np.intp]:
        threshold, children = self.arrays["threshold"], self.arrays["children"].ravel()
        leaves = np.full(count, root, dtype=np.intp)
        rows, nodes = np.arange(count), leaves
        for level in range(1, self.settings.depth + 1):
            right = cells.take(column_start.take(nodes) + rows) > threshold.take(nodes)
            nodes = children.take(2 * nodes + right).astype(np.intp)
            # Most arcs are plainly bad and end in a shallow leaf.
            if level % 4 == 0:
                leaves[rows] = nodes
                walking = np.flatnonzero(children.take(2 * nodes) != nodes)
                rows, nodes = rows[walking], nodes[walking]
        leaves[rows] = nodes
        return leaves


def table_of(nodes: Singles, tail: Ints, head: Ints, rows: NDArray[Any]) -> Singles:
    """What a tree sees of each arc: its own features, and those of its two stops."""
    return np.hstack([rows, nodes[tail], nodes[head]], dtype=np.float32)


def training_table(examples: Sequence[Example], arcs: int, seed: int) -> tuple[Singles, NDArray[np.bool_], Floats]:
    """Rows, labels and weights for a sample of about `arcs` arcs. Both classes weigh the same in all."""
    rng, stops = np.random.default_rng(seed), sum(len(example.graph.nodes) for example in examples)
    samples = [example.sample(1 + arcs * len(example.graph.nodes) // stops, rng) for example in examples]
    table = np.concatenate([table_of(s.graph.nodes, s.arcs.tail, s.arcs.head, s.arcs.features) for s in samples])
    used, weight = np.concatenate([s.used for s in samples]), np.concatenate([s.weight * s.emphasis for s in samples])
    return table, used, weight / np.bincount(used, weight)[used.astype(int)] * len(used) / 2


def fit_forest(examples: Sequence[Example], settings: ForestSettings, seed: int = 0, threads: int = -1) -> Forest:
    from sklearn.ensemble import RandomForestClassifier

    grower = RandomForestClassifier(
        n_estimators=settings.trees,
        max_depth=settings.depth,
        min_samples_leaf=settings.leaf,
        max_features=float(settings.feature_share),
        random_state=seed,
        n_jobs=threads,
    )
    return forest_from(grower.fit(*training_table(examples, settings.arcs, seed)), settings)


def forest_from(grown: Any, settings: ForestSettings) -> Forest:
    trees = [estimator.tree_ for estimator in grown.estimators_]
    roots = np.cumsum([0, *(tree.node_count for tree in trees[:-1])])
    parts = [_tree_arrays(tree, root, grown.classes_) for tree, root in zip(trees, roots, strict=True)]
    arrays = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Forest(settings, arrays | {"roots": roots.astype(np.int32)})


def _tree_arrays(tree: Any, root: int, classes: NDArray[np.bool_]) -> dict[str, NDArray[Any]]:
    children = np.column_stack([tree.children_left, tree.children_right])
    children = np.where(children < 0, np.arange(tree.node_count)[:, None], children)
    # Rounding a threshold down sends every single-precision feature the same way as before.
    threshold = tree.threshold.astype(np.float32)
    threshold = np.where(threshold > tree.threshold, np.nextafter(threshold, np.float32(-np.inf)), threshold)
    return {
        "feature": np.maximum(tree.feature, 0).astype(np.int32),
        "threshold": threshold,
        "children": (children + root).astype(np.int32),
        "value": (tree.value[:, 0] @ classes).astype(np.float32),
    }
