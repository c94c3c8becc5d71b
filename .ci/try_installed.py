"""Do the main jobs with the installed jrtjax, from an empty folder. It runs on every system that gets a wheel."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib.util import find_spec
from pathlib import Path

PROGRAM = shutil.which("jrtjax", path=sysconfig.get_path("scripts"))
OUTPUTS = ("schedule.json", "report.html", "manifests.csv", "shifts.csv", "unserved.csv", "routes.geojson")


def jrtjax(folder: Path, line: str, status: int = 0) -> str:
    print(f"jrtjax {line}", flush=True)
    done = subprocess.run([PROGRAM, *line.split()], cwd=folder, capture_output=True, text=True, errors="replace")
    if done.returncode != status:
        sys.exit(f"{done.stdout}{done.stderr}It ended with status {done.returncode}, not {status}.")
    return done.stderr


def schedule_a_day(folder: Path) -> None:
    shutil.copytree(Path(find_spec("jrtjax").origin).parent / "data", folder, dirs_exist_ok=True)
    jrtjax(folder, "init sample.csv --out proposed.toml")
    jrtjax(folder, "solve sample.csv --service sample.toml --work 2")
    assert all((folder / "out" / name).stat().st_size for name in OUTPUTS)
    schedule = json.loads((folder / "out" / "schedule.json").read_bytes())
    assert 0.8 * schedule["upper_bound"] < schedule["served"] <= schedule["upper_bound"]
    jrtjax(folder, "check sample.csv out/schedule.json --service sample.toml")
    jrtjax(folder, "replan out/schedule.json sample.csv --service sample.toml --now 10:30 --out later")


def train_a_scorer(folder: Path) -> None:
    if find_spec("jax"):
        scorer = "gnn"
    else:
        assert "needs JAX" in jrtjax(folder, "train --config tiny", status=2)
        scorer = "forest"
    jrtjax(folder, f"train --config tiny --scorer {scorer} --out model")
    jrtjax(folder, f"solve --method cg --scorer {scorer} --model model --work 1 --out own-model")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as empty:
        schedule_a_day(Path(empty))
        train_a_scorer(Path(empty))
