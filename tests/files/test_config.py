from dataclasses import dataclass
from typing import Literal

import pytest

from jrtjax.files.config import read_config, section
from jrtjax.problem.errors import require
from tests.files.input_files import refusal, saved


@dataclass(frozen=True)
class Example:
    rounds: int = 1
    rate: float = 0.5
    kind: Literal["a", "b"] = "a"
    steps: tuple[float | str, ...] = ()
    cap: int | None = None

    def __post_init__(self):
        require(self.rounds > 0, "rounds must be above zero")


def example(folder, text):
    return section(Example, read_config(saved(folder, text, "config.toml")), "tune")


def test_a_section_states_only_what_differs(tmp_path):
    assert example(tmp_path, "[tune]\nrate = 2\nsteps = [1, 'all']\ncap = 3") == Example(1, 2.0, "a", (1.0, "all"), 3)
    assert section(Example, read_config(None), "tune") == Example()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[tune]\nround = 2", "did you mean 'tune.rounds'?"),
        ("[tunes]", "did you mean 'tune'?"),
        ("tune = 3", "must be a section"),
        ("[tune]\nrounds = 1.5", "tune.rounds is 1.5; it must be a whole number"),
        ("[tune]\nrate = inf", "tune.rate is inf"),
        ("[tune]\nkind = 'c'", "'a' or 'b'"),
        ("[tune]\nsteps = [true]", "a list, each a number or text"),
        ("[tune]\nrounds = 0", "rounds must be above zero"),
        ("format_version = 2", "format_version 2"),
    ],
)
def test_refusals_name_the_file(tmp_path, text, words):
    message = refusal(example, tmp_path, text)
    assert "config.toml" in message
    assert words in message


def test_a_packaged_config_is_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert read_config("paper") == read_config("configs/paper.toml") != {}
    assert "cannot read" in refusal(read_config, "papyrus")
