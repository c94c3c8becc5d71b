from dataclasses import replace

import jax
import numpy as np
import pytest

from jrtjax.learn.network.batching import Size, batch_of, buckets_for, size_of
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.network.inference import variables_of
from jrtjax.learn.network.model import Network
from jrtjax.learn.settings import TrainingSettings
from jrtjax.learn.training.loss import total_loss
from jrtjax.learn.training.steps import initial_arrays
from tests.learn.labelled_days import PAPER, TINY, examples, first_day

both_designs = pytest.mark.parametrize("network", [TINY, PAPER], ids=["relative", "paper"])


def random_arrays(network):
    """Biases and scales too are random, so that none can be left out unnoticed."""
    chance = np.random.default_rng(0)
    arrays = initial_arrays(network, examples(network), 0)
    return {name: array + chance.uniform(0, 0.1, array.shape).astype(np.float32) for name, array in arrays.items()}


def logits_of(network, arrays, batch, training=False):
    def forward(variables, batch):
        return Network(network).apply(variables, batch, training, mutable=["batch_stats"])[0]

    return np.asarray(jax.jit(forward)(variables_of(arrays), batch))


@both_designs
def test_padding_changes_neither_scores_nor_loss(network):
    days, arrays = examples(network)[:2], random_arrays(network)
    count = size_of(days).arcs
    batches = batch_of(days), batch_of(days, Size(5, 400, 9000, 9000))
    # In training mode, where padding could leak into the batch statistics.
    tight, padded = (logits_of(network, arrays, batch, training=True) for batch in batches)
    np.testing.assert_allclose(padded[:count], tight, atol=2e-4)
    losses = [total_loss(z, batch, TrainingSettings(l1=0.1)) for z, batch in zip((tight, padded), batches, strict=True)]
    assert float(losses[1]) == pytest.approx(float(losses[0]), rel=1e-4)


@pytest.mark.parametrize("network", [replace(TINY, layers=2), PAPER], ids=["numpy", "jax"])
def test_a_day_scored_alone_gets_what_flax_gives_it_in_a_batch(network):
    (day, arcs, _), arrays = first_day(), random_arrays(network)
    mine, other = examples(network)[:2]
    assert len(mine.arcs) == len(arcs)
    logits = logits_of(network, arrays, batch_of([other, mine]))[len(other.arcs) :]
    assert logits.std() > 0.1
    # Examples keep their arcs' features in half precision.
    np.testing.assert_allclose(Gnn(network, arrays)(day, arcs), 1 / (1 + np.exp(-logits)), atol=2e-3)


def test_links_taken_a_few_at_a_time_give_the_same_scores(monkeypatch):
    network, (day, arcs, _) = replace(TINY, layers=2), first_day()
    scorer = Gnn(network, random_arrays(network))
    at_once = scorer(day, arcs)
    monkeypatch.setattr("jrtjax.learn.network.numpy_forward.CHUNK", 17)
    np.testing.assert_allclose(scorer(day, arcs), at_once, atol=1e-5)


def test_the_papers_decoder_has_no_weights_for_an_arcs_own_features():
    ours, papers = (initial_arrays(replace(TINY, decoder=name), examples(), 0) for name in ("relative", "paper"))
    assert "params/decoder/arc/kernel" in ours.keys() - papers.keys()


def test_the_loss_by_hand():
    example = examples()[0].sample(2, np.random.default_rng(0))
    batch = batch_of([replace(example, used=np.array([True, False]), weight=np.array([1.0, 10.0]), emphasis=1.0)])
    # The probabilities are 1/2 and 1/4.
    loss = total_loss(np.log([1, 1 / 3], dtype=np.float32), batch, TrainingSettings(positive_weight=3, l1=0.2))
    assert float(loss) == pytest.approx(-3 * np.log(1 / 2) + 0.2 / 2 + 10 * (-np.log(3 / 4) + 0.2 / 4))


def test_a_few_buckets_hold_any_batch():
    sizes = [Size(1, 10, 900, 50), Size(1, 700, 20, 60), Size(1, 30, 30, 5000)]
    buckets = buckets_for(sizes, batch_days=2)
    assert len(buckets) == 3
    assert buckets[-1].holds(Size(2, 730, 930, 5060))
