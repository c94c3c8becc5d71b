"""Where jaxlib has no wheel, JAX is not installed. .ci/check_packages runs such an installation whole."""

import sys
from dataclasses import replace
from pathlib import Path

import pytest

from jrtjax.cli.main import main
from jrtjax.learn.store import PACKAGED_MODEL, load_model, save_model


@pytest.fixture(autouse=True)
def no_jax(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "jax", None)


@pytest.mark.parametrize("command", ["train", "tune", "explain", "evaluate"])
def test_a_command_that_needs_jax_says_so_before_any_work(command, capsys):
    assert main([command, "--config", "tiny", "--workers", "0"]) == 2
    assert "this installation lacks jax" in capsys.readouterr().err
    assert not any(Path().iterdir())


def test_only_a_model_with_the_papers_convolution_is_refused(capsys):
    packaged = load_model(PACKAGED_MODEL)
    save_model(Path("paper"), replace(packaged, settings=replace(packaged.settings, convolution="paper")), {})
    assert main(["solve", "--method", "cg", "--work", "0.1", "--model", "paper"]) == 2
    assert "paper's convolution, needs JAX" in capsys.readouterr().err
    assert main(["solve", "--method", "cg", "--work", "0.1"]) == 0
