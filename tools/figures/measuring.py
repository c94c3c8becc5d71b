"""Runs the commands behind the published figures, one at a time, and keeps each result so that none runs twice."""

import csv
import hashlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from jrtjax.files.atomic import write_atomically
from jrtjax.problem.errors import require

TOOLS = Path(__file__).parents[1]


class Solved(NamedTuple):
    """`cost` is the operating cost, or a public instance's distance."""

    trips: int
    served: int
    bound: int
    cost: float
    cost_bound: float
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Bench:
    """`data` holds the days, as docs/performance.md lays them out. `out` holds the results."""

    data: Path
    out: Path
    peer_python: str

    def days(self, name: str) -> list[Path]:
        """The "single" or "triple" days, smallest first, or a city's one day."""
        paths = [self.data / name / "day.csv"] if name in ("seoul", "manhattan") else []
        paths = paths or list((self.data / "chattanooga" / name).glob("*.csv"))
        require(paths and paths[0].exists(), f"{self.data} lacks the {name} days")
        return sorted(paths, key=lambda path: path.read_bytes().count(b"\n"))

    def rules(self, name: str, trips_per_vehicle: int | None = None) -> Path:
        """A city's service file or one of Chattanooga's, or a copy of it with another fleet."""
        city = self.data / name / "service.toml"
        path = city if city.exists() else self.data / "chattanooga" / f"{name}.toml"
        if trips_per_vehicle is None:
            return path
        document: Any = tomlkit.parse(path.read_text(encoding="utf-8"))
        document["fleet"]["trips_per_vehicle"] = trips_per_vehicle
        return self.file(f"{name}-{trips_per_vehicle}.toml", tomlkit.dumps(document))

    def file(self, name: str, text: str) -> Path:
        write_atomically(path := self.out / "inputs" / name, text)
        return path

    def solve(self, *arguments: object) -> Solved:
        record = self.run("solve.py", *arguments, keeping="schedule.json")
        schedule = json.loads(record["kept"])
        trips = schedule["served"] + len(schedule["unserved"])
        costs = schedule.get("operating_cost") or schedule.get("cost") or 0, schedule.get("cost_lower_bound") or 0
        return Solved(trips, schedule["served"], schedule["upper_bound"], *costs, *record["effort"])

    def solve_days(self, days: Iterable[Path], rules: Path, limit: float, *flags: object) -> list[Solved]:
        return [self.solve(day, "--service", rules, "--time-limit", limit, *flags) for day in days]

    def peer(self, solver: str, days: Iterable[Path], rules: Path, limit: float) -> list[dict[str, str]]:
        """A row of benchmark.csv for each day."""
        flags = "--service", rules, "--solvers", solver, "--time-limit", limit, "--peer-python", self.peer_python
        kept = [self.run("benchmark.py", day, *flags, keeping="benchmark.csv")["kept"] for day in days]
        return [next(csv.DictReader(text.splitlines())) for text in kept]

    def table_of(self, tool: str, *arguments: object) -> str:
        """The Markdown that another tool prints."""
        return self.run(tool, *arguments)["printed"].strip()

    def run(self, tool: str, *arguments: object, keeping: str = "") -> dict[str, Any]:
        """What the tool printed, its seconds and megabytes, and the text of the file `keeping` in its --out."""
        words = [tool, *map(str, arguments)]
        stored = self.out / "runs" / f"{hashlib.sha256(repr(words).encode()).hexdigest()[:20]}.json"
        if not stored.exists():
            print(*words, file=sys.stderr, flush=True)
            write_atomically(stored, json.dumps({"command": words, **_measured(words, keeping)}))
        return json.loads(stored.read_text(encoding="utf-8"))


def _measured(words: Sequence[str], keeping: str) -> dict[str, Any]:
    program = ["-m", "jrtjax"] if words[0] == "jrtjax" else [str(TOOLS / words[0])]
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as errors:
        command, began = (
            [sys.executable, *program, *words[1:], *(["--out", folder] if keeping else [])],
            time.monotonic(),
        )
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True) as process:
            assert process.stdout
            printed = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        effort = time.monotonic() - began, usage.ru_maxrss / 1000
        errors.seek(0)
        # small_days.py ends with status 1 if a day is not optimal, which is a figure like any other.
        require(
            status == 0 or (words[0] == "small_days.py" and printed),
            f"{' '.join(words)} failed:\n{errors.read()[-2000:]}",
        )
        kept = Path(folder, keeping).read_text(encoding="utf-8-sig") if keeping else ""
    return {"printed": printed, "effort": effort, "kept": kept}


def markdown(header: str, rows: Iterable[Iterable[object]]) -> str:
    """`header` is the headings, with | between them. Whole numbers get thousands separators."""
    headings = [heading.strip() for heading in header.split("|")]
    cells = ([f"{cell:,}" if isinstance(cell, int) else str(cell) for cell in row] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, ["---"] * len(headings), *cells))
