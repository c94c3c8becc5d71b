import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from functools import cache
from pathlib import Path

import jax
import numpy as np
import orbax.checkpoint as ocp
import pytest

from jrtjax.learn.features.nearest import Nearest
from jrtjax.learn.network.batching import batch_of
from jrtjax.learn.network.inference import variables_of
from jrtjax.learn.settings import TrainingSettings
from jrtjax.learn.training.checkpoints import Checkpoints
from jrtjax.learn.training.epochs import Epoch, best_epoch, finished, next_rate
from jrtjax.learn.training.fit import fit_gnn
from jrtjax.learn.training.metrics import auc
from jrtjax.learn.training.steps import initial_arrays, initial_state, train_step
from jrtjax.problem.errors import InputError
from tests.learn.labelled_days import QUICK, TINY, examples, first_day


def fit(training=QUICK, **options):
    """The first day is left out, to judge by."""
    return fit_gnn(examples()[2:], examples()[1:2], TINY, training, **options)


@cache
def unbroken():
    return fit()


def same(one, other):
    return one[1] == other[1] and all(
        np.array_equal(array, other[0].arrays[name]) for name, array in one[0].arrays.items()
    )


def epochs_with(*losses):
    return [Epoch(number, 0, 0, loss, 0, 0) for number, loss in enumerate(losses)]


def test_the_model_learns():
    (model, epochs), (day, arcs, used) = unbroken(), first_day()
    assert best_epoch(epochs).validation_loss < 0.7 * epochs[0].validation_loss
    assert auc(model(day, arcs), used) > auc(Nearest()(day, arcs), used) > 0.8


def test_the_rate_falls_on_a_plateau_and_a_long_one_ends_the_run():
    settings = TrainingSettings(learning_rate=0.8, plateau=2, patience=4)
    losses = (9, 5, 5, 6, 4, 4, 4, 4, 4)
    runs = [epochs_with(*losses[:count]) for count in range(1, 10)]
    assert [next_rate(run, settings) for run in runs] == [0.8, 0.8, 0.8, 0.4, 0.4, 0.4, 0.2, 0.2, 0.1]
    assert [finished(run, settings) for run in runs] == [False] * 8 + [True]


def test_a_run_that_only_gets_worse_stops_early_and_keeps_its_start():
    start = unbroken()[0]
    model, epochs = fit(replace(QUICK, learning_rate=1, patience=2), start=start)
    assert len(epochs) == 3
    assert same((model, None), (start, None))


@pytest.fixture(scope="module")
def stopped_run(tmp_path_factory):
    def interrupt(epoch):
        if epoch.number == 3:
            raise KeyboardInterrupt

    folder = tmp_path_factory.mktemp("checkpoints") / "a[1]"
    with pytest.raises(KeyboardInterrupt):
        fit(checkpoints=folder, on_epoch=interrupt)
    return folder


@pytest.fixture
def folder(stopped_run, tmp_path):
    return shutil.copytree(stopped_run, tmp_path / "b[2]")


def resumed(folder, training=QUICK):
    lines = []
    return fit(training, checkpoints=folder, progress=lines.append), "\n".join(lines)


def test_an_interrupted_run_resumes_and_ends_as_an_unbroken_one(folder):
    # What a kill in the middle of the next save leaves.
    (folder / "epoch-4" / "state.orbax-checkpoint-tmp").mkdir(parents=True)
    result, news = resumed(folder)
    assert news.startswith("resuming after epoch 3\nepoch 4/6")
    assert same(result, unbroken())
    assert sorted(path.name for path in folder.iterdir()) == ["epoch-5", "epoch-6"]


@pytest.mark.parametrize("pattern", ["run.json", "state/**/d/*"])
def test_a_damaged_checkpoint_is_named_and_the_one_before_it_is_used(folder, pattern):
    for path in (folder / "epoch-3").glob(pattern):
        path.write_bytes(path.read_bytes()[:-30] + b"x" * 30)
    result, news = resumed(folder)
    assert f"{folder / 'epoch-3'} is damaged" in news and "resuming after epoch 2" in news
    assert same(result, unbroken())


def test_damaged_files_are_not_handed_to_orbax(tmp_path, monkeypatch):
    """Its reads that outlive a failed one would print "Event loop is closed"."""
    tree, news = {"weights": np.ones(3, np.float32)}, []
    checkpoints = Checkpoints(tmp_path, "run", news.append)
    checkpoints.save(tree, [Epoch(1, 0.1, 0.7, 0.6, 0.8, 0.75)])
    (tmp_path / "epoch-1" / "state" / "manifest.ocdbt").write_bytes(b"x")
    monkeypatch.setattr(ocp.Checkpointer, "restore", lambda *_, **__: pytest.fail("orbax read them"))
    assert checkpoints.restore(tree) is None
    assert "is damaged" in news[0]


def test_another_runs_checkpoint_is_not_resumed(folder):
    _, news = resumed(folder, replace(QUICK, seed=1, epochs=1))
    assert "other days or settings" in news and "resuming" not in news


def test_a_newer_checkpoint_is_refused_by_name(folder):
    (folder / "epoch-3" / "run.json").write_text(json.dumps({"format_version": 2}))
    with pytest.raises(InputError, match=r"epoch-3.run\.json has format_version 2"):
        resumed(folder)


def test_a_checkpoint_of_version_1_is_still_read():
    checkpoints = Checkpoints(Path(__file__).parents[2] / "fixtures" / "checkpoint-v1", "fixture", pytest.fail)
    tree, epochs = checkpoints.restore({"steps": np.zeros((), np.int32), "weights": np.zeros((2, 2), np.float32)})
    assert (tree["steps"], tree["weights"].tolist()) == (7, [[1, 2], [3, 4]])
    assert epochs == [Epoch(0, 0.1, None, 0.9, 0.5, 0.5), Epoch(1, 0.1, 0.7, 0.6, 0.8, 0.75)]


def test_a_batch_split_over_four_devices_trains_as_on_one():
    environment = {**os.environ, "JAX_PLATFORMS": "cpu", "JAX_NUM_CPU_DEVICES": "4"}
    command = [sys.executable, "-m", "tests.learn.training.on_many_devices"]
    done = subprocess.run(command, env=environment, cwd=Path(__file__).parents[3], capture_output=True, check=True)
    report = json.loads(done.stdout)
    assert report["shares"] == [[0.25] * 4] * 2
    assert report["losses"] == pytest.approx([epoch.validation_loss for epoch in unbroken()[1][:2]], rel=1e-3)


def test_the_training_step_lowers_for_cuda():
    state = initial_state(variables_of(initial_arrays(TINY, examples(), 0)), QUICK)
    exported = jax.export.export(train_step, platforms=["cuda"])(
        TINY, QUICK, state, batch_of(examples()[:2]), 0.1, 1.0, 0
    )
    assert exported.platforms == ("cuda",)
    assert "stablehlo.scatter" in exported.mlir_module()
