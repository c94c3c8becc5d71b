import numpy as np
import pytest
from sklearn.metrics import balanced_accuracy_score, roc_auc_score

from jrtjax.learn.training.comparison import Standing, compare, verdict
from jrtjax.learn.training.metrics import accuracy, auc
from tests.learn.labelled_days import first_day


def test_weighted_metrics_with_ties_equal_scikit_learns():
    chance = np.random.default_rng(0)
    used, weight = chance.random(500) < 0.2, chance.uniform(1, 9, 500)
    scores = np.round(0.7 * chance.random(500) + 0.3 * used, 1)
    assert auc(scores, used, weight) == pytest.approx(roc_auc_score(used, scores, sample_weight=weight))
    expected = balanced_accuracy_score(used, scores >= 0.5, sample_weight=weight)
    assert accuracy(scores, used, weight).balanced_accuracy == pytest.approx(expected)


def test_recall_and_specificity_by_hand():
    found = accuracy(np.array([0.9, 0.1, 0.6, 0.2, 0.3, 0.4]), np.array([True, True, False, False, False, False]))
    assert found == (1 / 2, 3 / 4, 5 / 8)


def test_an_oracle_keeps_every_used_arc_and_its_opposite_loses_most():
    day, arcs, used = first_day()
    found = compare({"oracle": lambda *_: 1.0 * used, "opposite": lambda *_: -1.0 * used}, [(day, arcs, used)])
    assert (found["oracle"].auc, found["oracle"].kept[50], found["opposite"].auc) == (1, 1, 0)
    assert found["opposite"].kept[50] < 0.4


@pytest.mark.parametrize(
    ("ours", "expected"),
    [
        ((0.95, 0.85), "beats"),
        ((0.85, 0.75), "loses to"),
        ((0.95, 0.75), "does not clearly beat"),
        ((0.9001, 0.8001), "does not clearly beat"),
    ],
)
def test_a_win_needs_both_measures(ours, expected):
    assert verdict(Standing(ours[0], {10: ours[1]}), Standing(0.9, {10: 0.8})) == expected
