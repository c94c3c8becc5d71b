import numpy as np
import pytest

from jrtjax.learn.features.examples import example_of
from jrtjax.learn.settings import TrainingSettings
from jrtjax.learn.training.days import split_days
from jrtjax.problem.errors import InputError
from tests.learn.labelled_days import first_day


def test_weighted_samples_of_samples_estimate_the_whole_day():
    day, arcs, used = first_day()
    example, chance = example_of(day, arcs, used, "relative", 4, arcs_per_stop=2), np.random.default_rng(0)
    samples = [example.sample(100, chance) for _ in range(4000)]
    assert len(example.arcs) < len(arcs) and max(len(sample.arcs) for sample in samples) <= 100
    assert np.mean([sample.weight.sum() for sample in samples]) == pytest.approx(len(arcs), rel=0.03)
    pooled = example.weight[example.used].sum()
    assert np.mean([sample.weight[sample.used].sum() for sample in samples]) == pytest.approx(pooled, rel=0.03)
    # The pool is a single draw.
    assert pooled == pytest.approx(used.sum(), rel=0.15)


def test_links_are_few_and_leave_no_stop_alone():
    day, arcs, used = first_day()
    links = example_of(day, arcs, used, "relative", 2, 16).graph.links
    assert len(links) <= 2 * 2 * 2 * day.size < len(arcs)
    assert set(links.tail) == set(arcs.tail) and set(links.head) == set(arcs.head)


@pytest.mark.parametrize("count", [3, 4, 7, 120])
@pytest.mark.parametrize("share", [0.01, 0.45])
def test_a_split_puts_every_day_in_one_part_and_leaves_no_part_empty(count, share):
    sizes = {f"day{number}": number % 5 for number in range(count)}
    split = split_days(sizes, TrainingSettings(validation_share=share, held_out_share=share))
    assert all(split)
    assert sorted(name for part in split for name in part) == sorted(sizes)


def test_weekends_reach_every_part_of_a_split():
    sizes = {f"day{number}": 20 if number % 7 > 4 else 200 for number in range(70)}
    assert all({sizes[name] for name in part} == {20, 200} for part in split_days(sizes, TrainingSettings()))


def test_two_days_are_too_few():
    with pytest.raises(InputError, match="at least 3 days"):
        split_days({"a": 9, "b": 9}, TrainingSettings())
