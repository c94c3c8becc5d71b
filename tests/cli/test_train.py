import json
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import jrtjax
from jrtjax.api.studies.history import learning_settings
from jrtjax.cli.main import main
from jrtjax.files.config import read_config

DATA = Path(jrtjax.__file__).parent / "data"
CONFIG = ["--config", "tiny", "--workers", "0"]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def history(days=4):
    """The sample's bookings, dealt out to several days, with a column that is none of our business."""
    header, *rows = (DATA / "sample.csv").read_text().splitlines()
    dealt = [f"day{index * days // len(rows)},{row},Needs oxygen" for index, row in enumerate(rows)]
    Path("history.csv").write_text("\n".join([f"date,{header},notes", *dealt]))
    return ["train", "history.csv", "--service", str(DATA / "sample.toml")]


def solves_with(scorer):
    result = jrtjax.solve(*jrtjax.read_sample(), method="cg", work=0.5, scorer=scorer, model="model")
    return result.served > 60


@pytest.mark.needs("jax")
def test_a_terminated_training_on_generated_days_resumes_and_its_model_solves(capsys):
    Path("long.toml").write_text("[generated]\ndays = 40\nmost_trips = 60\n[labels]\nsearch_work = 0.3\n")
    command = [sys.executable, "-m", "jrtjax", "train", "--config", "long.toml", "--workers", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        next(line for line in process.stderr if line.startswith("[2/40]"))
        process.send_signal(signal.SIGTERM)
        assert "Traceback" not in process.stderr.read()
    assert process.returncode == 130 and not Path("model/model.json").exists()

    small = "[network]\nhidden = 8\nlayers = 0\n[training]\nepochs = 2\n"
    Path("short.toml").write_text(Path("long.toml").read_text().replace("40", "3") + small)
    assert main(["train", "--config", "short.toml", "--workers", "0"]) == 0
    out, err = capsys.readouterr()
    assert re.search("[23] days were labelled already", err) and "epoch 2/2" in err
    assert "The new model loses to the packaged model." in out
    assert all(Path("model", name).read_bytes().startswith(b"\x89PNG") for name in ("loss.png", "kept.png"))
    assert solves_with("gnn")


def test_a_forest_from_a_history_names_a_damaged_label_and_keeps_no_private_column(capsys):
    command = [*history(), *CONFIG, "--scorer", "forest"]
    assert main(command) == 0
    first = capsys.readouterr().out
    assert re.search(r"On 1 held-out day .*The new model .* the nearest-arcs rule\.", first, re.DOTALL)
    assert not any(b"oxygen" in path.read_bytes() for path in Path("model").rglob("*.*"))
    assert solves_with("forest")

    damaged = next(Path("model/labels").iterdir())
    damaged.write_bytes(damaged.read_bytes()[:100])
    assert main(command) == 0
    out, err = capsys.readouterr()
    assert f"{damaged} is damaged" in err and "3 days were labelled already" in err
    assert out == first


@pytest.mark.parametrize("generated", [False, True])
def test_a_history_fine_tunes_the_packaged_model_and_generated_days_do_if_told(monkeypatch, generated):
    starts = []

    def fit_gnn(*data, start, **options):
        starts.append(start)
        return start, []

    monkeypatch.setattr("jrtjax.learn.training.fit.fit_gnn", fit_gnn)
    told = "[generated]\ndays = 3\nfewest_trips = 20\nmost_trips = 20\nfine_tune = true\n"
    Path("quick.toml").write_text("[labels]\nsearch_work = 0.1\n" + told * generated)
    days = () if generated else (history()[1], DATA / "sample.toml")
    training = jrtjax.train(*days, config="quick.toml", workers=0)
    assert training.standings["new"] == training.standings["packaged"]
    assert "does not clearly beat the packaged model" in str(training) and len(starts) == 1
    assert json.loads(Path("model/model.json").read_text())["training"]["fine_tuned"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (lambda: history()[:2], "needs its service rules"),
        (lambda: ["train", *history()[2:]], "needs a history"),
        (lambda: history(days=2), "at least 3 days"),
        (lambda: [*history(), "--out", "history.csv/model"], "cannot write"),
        (lambda: [*history(), "--config", "bad.toml"], "network.hidden must be a multiple of network.heads"),
    ],
)
@pytest.mark.needs("jax")
def test_bad_input_is_refused_before_any_labelling(arguments, message, capsys):
    Path("bad.toml").write_text("[network]\nhidden = 50\n")
    assert main(arguments()) == 2
    assert message in capsys.readouterr().err
    assert not Path("model").exists()


def test_the_papers_config_holds_its_table_of_best_values():
    settings = learning_settings(read_config("paper"))
    network, training = settings.network, settings.training
    assert (network.hidden, network.heads, network.layers, network.dropout) == (256, 8, 6, 0.35)
    assert (training.learning_rate, training.positive_weight, training.batch_days) == (4e-3, 15.65, 4)
    assert {network.features, network.decoder, settings.forest.features} == {"paper"}
