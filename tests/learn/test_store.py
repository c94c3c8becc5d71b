import dataclasses
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from jrtjax.jobs.fingerprint import fingerprint
from jrtjax.learn.network.gnn import Gnn
from jrtjax.learn.scorers import load_scorer
from jrtjax.learn.store import PACKAGED_MODEL, load_model, model_from_record, model_record, save_model
from jrtjax.problem.errors import InputError
from jrtjax.solver.model.arcs import feasible_arcs
from tests.support.builders import case, trip

FIXTURES = Path(__file__).parents[1] / "fixtures"
DAY = case([trip("a", 1, 9), trip("b", 2, 12, rider="r"), trip("c", 12, 2, "10:00-10:30", rider="r")], dwell=2).day


def scores(model):
    return model(DAY, feasible_arcs(DAY))


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(FIXTURES / "gnn-v1", tmp_path / "model")


def edit(folder, change):
    description = json.loads((folder / "model.json").read_text())
    change(description)
    (folder / "model.json").write_text(json.dumps(description))


@pytest.mark.parametrize("kind", ["gnn", "forest"])
def test_a_model_of_version_1_still_gives_the_scores_it_gave(kind, tmp_path):
    model = load_scorer(kind, FIXTURES / f"{kind}-v1")
    expected = json.loads((FIXTURES / f"{kind}-v1" / "model.json").read_text())["training"]["scores_of_the_test_day"]
    save_model(tmp_path, model, {})
    for each in model, load_model(tmp_path), model_from_record(model_record(model)):
        assert scores(each) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(format_version=2), "has format_version 2"),
        (lambda d: d["features"]["arcs"].append("moon_phase"), "other 'relative' features .*moon_phase"),
        (lambda d: d["features"].update(revision=0), "other 'relative' features .*revision 0"),
        (lambda d: d["settings"].update(features="astral"), "the features 'astral'"),
        (lambda d: d["settings"].update(hidden=64), "was edited"),
        (lambda d: d.update(checksum="../../elsewhere"), "is damaged"),
        (lambda d: d.update(settings=None), "is damaged"),
        (lambda d: d.pop("kind"), "is damaged"),
    ],
)
def test_a_foreign_or_edited_description_is_refused_by_name(folder, change, message):
    edit(folder, change)
    with pytest.raises(InputError, match=rf"model\.json .*{message}"):
        load_scorer("gnn", folder)


@pytest.mark.parametrize("pattern", ["model.json", "*.npz"])
@pytest.mark.parametrize("kept", [0, 0.5, None])
def test_a_cut_or_missing_file_is_named(folder, pattern, kept):
    (path,) = folder.glob(pattern)
    content = path.read_bytes()
    path.unlink()
    if kept is not None:
        path.write_bytes(content[: int(kept * len(content))])
    with pytest.raises(InputError, match=path.name):
        load_scorer("gnn", folder)


class Tripwire:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_pickled_arrays_are_never_unpickled_even_with_a_true_checksum(folder):
    content = io.BytesIO()
    np.savez(content, weights=np.array([Tripwire(folder / "ran")]))
    checksum = fingerprint(("gnn", dataclasses.asdict(load_model(folder).settings), content.getvalue()))
    (folder / f"arrays-{checksum[:12]}.npz").write_bytes(content.getvalue())
    edit(folder, lambda description: description.update(checksum=checksum))
    with pytest.raises(InputError, match="is damaged"):
        load_model(folder)
    assert not (folder / "ran").exists()


def test_a_save_cut_short_leaves_the_old_model_and_a_whole_one_replaces_it(folder, monkeypatch):
    old = load_model(folder)
    new = Gnn(old.settings, {name: array / 2 for name, array in old.arrays.items()})

    def die_at_the_description(draft, path, replace=os.replace):
        if path.name == "model.json":
            raise KeyboardInterrupt
        replace(draft, path)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(os, "replace", die_at_the_description)
        save_model(folder, new, {})
    assert np.array_equal(scores(load_model(folder)), scores(old))
    save_model(folder, new, {})
    assert np.array_equal(scores(load_model(folder)), scores(new))
    assert len(list(folder.iterdir())) == 2


@pytest.mark.parametrize(
    ("name", "model", "message"),
    [
        ("forest", None, "needs a model"),
        ("forest", FIXTURES / "gnn-v1", "holds a gnn model"),
        ("gnn", FIXTURES / "forest-v1", "holds a forest model"),
        ("gnn", FIXTURES / "nowhere", "no such model folder"),
        ("nearest", FIXTURES / "gnn-v1", "takes no model"),
        ("oracle", None, "unknown scorer"),
    ],
)
def test_a_scorer_and_model_that_do_not_go_together(name, model, message):
    with pytest.raises(InputError, match=message):
        load_scorer(name, model)


@pytest.mark.parametrize(("name", "model"), [("gnn", None), ("forest", FIXTURES / "forest-v1"), ("nearest", None)])
@pytest.mark.parametrize("trips", [[], [trip("a", 1, 2)], [trip("impossible", 1, 90, "08:00", "08:01")]])
def test_every_scorer_takes_an_empty_or_lonely_day(name, model, trips):
    day = case(trips).day
    arcs = feasible_arcs(day)
    assert np.isfinite(load_scorer(name, model)(day, arcs)).sum() == len(arcs)


def test_the_packaged_model_is_small_and_saw_only_generated_days():
    assert sum(path.stat().st_size for path in PACKAGED_MODEL.iterdir()) <= 1_000_000
    assert json.loads((PACKAGED_MODEL / "model.json").read_text())["training"]["source"] == "generated"


def test_scoring_loads_neither_jax_nor_scikit_learn():
    script = (
        "import sys, jrtjax; "
        "[jrtjax.solve(*jrtjax.read_sample(), method='cg', work=0.05, scorer=name, model=model) "
        "for name, model in (('gnn', None), ('forest', sys.argv[1]))]; "
        "print({'jax', 'sklearn', 'matplotlib'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", script, FIXTURES / "forest-v1"], capture_output=True, check=True)
    assert done.stdout.strip() == b"set()"
