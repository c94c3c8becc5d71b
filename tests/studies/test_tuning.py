import csv
from dataclasses import replace

import numpy as np
import pytest

import jrtjax
from jrtjax.cli.main import main
from jrtjax.files.config import read_config
from jrtjax.learn.settings import Settings
from jrtjax.learn.store import load_model
from jrtjax.learn.training import fit as training
from jrtjax.learn.training.epochs import Epoch
from jrtjax.studies.tuning.sampling import Trial, should_prune, suggest
from jrtjax.studies.tuning.space import TuneSettings
from jrtjax.studies.tuning.trial import StudyInputs, TrialJob, run_trial

CONFIG = """
[generated]
days = 5
fewest_trips = 20
most_trips = 20
[labels]
runs = 1
search_work = 0.05
[network]
neighbours = 2
[training]
epochs = 2
[tune]
startup_trials = 2
trees = [2, 4]
hidden = [4]
heads = [1]
layers = [0, 0]
learning_rate = [0.003, 0.01]
"""


@pytest.fixture
def config(tmp_path):
    (tmp_path / "small.toml").write_text(CONFIG)
    return tmp_path / "small.toml"


def study(config, out, trials, progress=None):
    labels = config.with_name("labels")
    return jrtjax.tune(
        out=out, scorer="forest", trials=trials, config=config, labels=labels, workers=0, progress=progress
    )


def test_the_space_is_the_papers():
    drawn = [suggest("gnn", TuneSettings(), [], seed) for seed in range(80)]
    assert {values["network.dropout"] for values in drawn} == {0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7}
    assert {values["network.hidden"] for values in drawn} == {64, 128, 256, 512}
    assert {values["network.heads"] for values in drawn} == {4, 8, 16}
    assert {values["network.layers"] for values in drawn} == set(range(2, 9))


def test_suggestions_move_towards_what_scored_well():
    settings, ended = TuneSettings(), []
    for number in range(30):
        values = suggest("forest", settings, ended, number)
        score = -abs(values["forest.depth"] - 8)
        ended.append(Trial(number, values, [score], score, pruned=False))
    assert np.median([trial.score for trial in ended[15:]]) >= -3


def completed(curve, count=5):
    values = suggest("gnn", TuneSettings(), [], 0)
    return [Trial(number, values, curve, curve[-1], pruned=False) for number in range(count)]


def test_a_trial_below_the_median_is_pruned_once_there_is_one():
    good, settings = [0.7, 0.8, 0.9], TuneSettings()
    assert should_prune("gnn", settings, completed(good), [0.5, 0.6])
    assert not should_prune("gnn", settings, completed(good), [0.5, 0.85])
    assert not should_prune("gnn", settings, completed(good), [0.5])
    assert not should_prune("gnn", settings, completed(good, count=4), [0.5, 0.6])


def test_pruning_ends_the_training(monkeypatch):
    reached = []

    def poor_training(*arguments, on_epoch):
        for number in range(1, 30):
            reached.append(number)
            on_epoch(Epoch(number, 0.1, 1.0, 1.0, 0.5, 0.5))

    monkeypatch.setattr(training, "fit_gnn", poor_training)
    monkeypatch.setattr("jax.clear_caches", lambda: None)
    ended = completed([0.7, 0.8, 0.9])
    trial = run_trial(TrialJob(StudyInputs("gnn", [], [], Settings(), TuneSettings()), 6, ended[0].values, ended))
    assert (trial.pruned, reached) == (True, [1, 2])


def test_an_interrupted_study_ends_as_an_unbroken_one_does(config, tmp_path):
    def interrupt(line):
        if "trial 3" in line:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        study(config, tmp_path / "broken", 6, interrupt)
    lines = []
    resumed = study(config, tmp_path / "broken", 6, lines.append)
    assert "resuming with 3 of 6 trials done" in lines
    assert sum(line.startswith("[") for line in lines) == 3
    assert resumed.tables == study(config, tmp_path / "whole", 6).tables
    assert len({row["forest.feature_share"] for row in resumed.tables["trials"]}) == 6


def test_a_damaged_trial_is_named_and_done_again(config, tmp_path):
    first = study(config, tmp_path / "out", 1)
    (path,) = (tmp_path / "out" / "study").iterdir()
    path.write_bytes(b"")
    lines = []
    assert study(config, tmp_path / "out", 1, lines.append).tables == first.tables
    assert any(f"{path} is damaged" in line for line in lines)


def test_train_reads_the_config_of_the_best_trial(config, tmp_path):
    findings = study(config, tmp_path / "out", 3)
    best = max(
        (row for row in findings.tables["trials"] if not row["pruned"]), key=lambda row: row["balanced_accuracy"]
    )
    tuned, labels = findings.folder / "config.toml", tmp_path / "labels"
    with pytest.MonkeyPatch.context() as patch:
        # The verdict against the packaged network is no part of this, and would compile it.
        patch.setattr("jrtjax.learn.network.gnn.Gnn.__call__", lambda self, day, arcs: np.zeros(len(arcs)))
        jrtjax.train(out=tmp_path / "model", scorer="forest", config=tuned, labels=labels, workers=0)
    forest = load_model(tmp_path / "model").settings
    assert forest == replace(forest, **{key[7:]: value for key, value in best.items() if key.startswith("forest.")})


def test_the_command_tunes_a_network(config, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("jax.clear_caches", lambda: None)
    out = tmp_path / "out"
    assert main(["tune", "--config", str(config), "--trials", "1", "--workers", "0", "--out", str(out)]) == 0
    assert "To train with it: jrtjax train" in capsys.readouterr().out
    with open(out / "trials.csv", encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    tuned = read_config(out / "config.toml")
    assert (row["steps"], tuned["network"]["hidden"], tuned["network"]["neighbours"]) == ("2", 4, 2)
    assert tuned["training"]["learning_rate"] == pytest.approx(float(row["training.learning_rate"]), rel=1e-5)
    assert tuned["training"]["fine_tune"] is False


@pytest.mark.parametrize(
    ("keys", "cause"),
    [({"hidden": (6,)}, "multiple of"), ({"leaf": (9, 1)}, "lowest, highest"), ({"l1": (0, 1)}, "above 0")],
)
def test_a_space_that_training_would_refuse_is_refused_at_once(keys, cause):
    with pytest.raises(jrtjax.InputError, match=cause):
        TuneSettings(**keys)
