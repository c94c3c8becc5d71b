import numpy as np
import pytest
from sklearn.ensemble import RandomForestClassifier

from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.forest import Forest, fit_forest, forest_from, training_table
from jrtjax.learn.settings import ForestSettings
from jrtjax.learn.training.metrics import auc
from tests.learn.labelled_days import examples, first_day

SMALL = ForestSettings(trees=12, depth=11, leaf=3)


def test_the_stored_arrays_vote_as_scikit_learn_does():
    table, used, weight = training_table(examples()[1:], 3000, seed=0)
    grown = RandomForestClassifier(SMALL.trees, max_depth=SMALL.depth, random_state=0).fit(table, used, weight)
    unseen = training_table(examples()[:1], 3000, seed=0)[0]
    np.testing.assert_allclose(forest_from(grown, SMALL).vote(unseen), grown.predict_proba(unseen)[:, 1], atol=1e-6)
    assert weight[used].sum() == pytest.approx(weight[~used].sum())


def test_the_forest_learns():
    day, arcs, used = first_day()
    assert auc(fit_forest(examples()[1:], SMALL, threads=1)(day, arcs), used) > auc(Nearest()(day, arcs), used)


@pytest.mark.parametrize("name", ["children", "feature", "roots"])
def test_trees_that_point_outside_themselves_are_refused(name):
    arrays = fit_forest(examples()[:1], SMALL, threads=1).arrays
    with pytest.raises(ValueError, match="point outside"):
        Forest(SMALL, {**arrays, name: arrays[name] + 10**6})
