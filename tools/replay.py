"""Replay days of bookings against `jrtjax serve`, rider by rider, and compare with a solve that knows the whole day.

python tools/replay.py DAY.csv ... --service FILE [--gap 0.3] [--clients 1] [--order file|shuffled]

Each day gets a server of its own, on a free port of this machine and with an empty data folder.
"""

import argparse
import csv
import http.client
import json
import os
import random
import re
import secrets
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import jrtjax

DAY = "/api/days/2026-03-04"
Rows = list[dict[str, str]]


class Answer(NamedTuple):
    promised: list[str]
    seconds: float


@dataclass(frozen=True)
class Server:
    port: int
    token: str

    def ask(self, method: str, path: str, body: object = None) -> tuple[int, bytes]:
        headers = {"Authorization": f"Bearer {self.token}", "Content-Type": "application/json"}
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request(method, path, body and json.dumps(body), headers)  # type: ignore[arg-type]
            answer = connection.getresponse()
            return answer.status, answer.read()


@contextmanager
def running(service: Path, folder: Path) -> Iterator[Server]:
    token = secrets.token_hex()
    command = [sys.executable, "-m", "jrtjax", "serve", "--service", str(service), "--data", str(folder), "--port", "0"]
    environment = {**os.environ, "JRTJAX_TOKEN": token}
    with (
        tempfile.TemporaryFile("w+") as log,
        subprocess.Popen(
            command, env=environment, cwd=folder, stdout=subprocess.PIPE, stderr=log, text=True
        ) as process,
    ):
        try:
            if not (port := re.search(r":([0-9]+)/", process.stdout.readline() if process.stdout else "")):
                log.seek(0)
                raise SystemExit(log.read())
            server = Server(int(port[1]), token)
            server.ask("GET", "/api/health")
            yield server
        finally:
            process.terminate()


def riders_of(path: Path) -> list[Rows]:
    riders: dict[str, Rows] = {}
    with path.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            riders.setdefault(row.get("rider_id") or row["trip_id"], []).append(row)
    return list(riders.values())


def call(server: Server, rows: Rows, gap: float) -> Answer:
    """A rider who is refused takes no offer."""
    began = time.monotonic()
    status, body = server.ask("POST", f"{DAY}/bookings", {"trips": rows})
    seconds = time.monotonic() - began
    if status not in (201, 409):
        raise SystemExit(f"the server answered {status}: {body.decode()}")
    time.sleep(gap)
    return Answer([row["trip_id"] for row in rows] if status == 201 else [], seconds)


def with_whole_fleet(service: Path, trip_count: int, folder: Path) -> Path:
    """The fleet that `trips_per_vehicle` gives the whole day, as a number that is known before the first call."""
    rules = jrtjax.read_service(service)
    if rules.trips_per_vehicle is None:
        return service
    stated = f"vehicles = {rules.fleet(trip_count)[0].count}"
    copy = folder / "fleet.toml"
    copy.write_text(re.sub(r"trips_per_vehicle\s*=.*", stated, service.read_text(encoding="utf-8")), encoding="utf-8")
    return copy


def replay(path: Path, options: argparse.Namespace, folder: Path) -> dict[str, object]:
    service, riders = jrtjax.read_service(options.service), riders_of(path)
    trips = jrtjax.read_trips(path, service)
    if options.order == "shuffled":
        random.Random(options.seed).shuffle(riders)
    service_file = options.service if options.growing_fleet else with_whole_fleet(options.service, len(trips), folder)
    with running(service_file.absolute(), folder) as server, ThreadPoolExecutor(options.clients) as clients:
        answers = list(clients.map(lambda rows: call(server, rows, options.gap), riders))
        (folder / "schedule.json").write_bytes(server.ask("GET", f"{DAY}/schedule")[1])
    promised = {name for answer in answers for name in answer.promised}
    whole_fleet = replace(service, vehicle_types=service.fleet(len(trips)), trips_per_vehicle=None)
    faults = jrtjax.check([trip for trip in trips if trip.trip_id in promised], whole_fleet, folder / "schedule.json")
    if faults or json.loads((folder / "schedule.json").read_bytes())["served"] != len(promised):
        raise SystemExit(f"{path}: the server's schedule does not keep its promises: {'; '.join(map(str, faults))}")
    hindsight = jrtjax.solve(trips, service, time_limit=options.hindsight).served if options.hindsight else 0
    seconds = sorted(answer.seconds for answer in answers)
    return {
        "Day": path.stem,
        "Trips": len(trips),
        "Promised": len(promised),
        "With hindsight": hindsight or "",
        "Share": f"{len(promised) / hindsight:.1%}" if hindsight else "",
        "Within 1 s": f"{sum(one <= 1 for one in seconds) / len(seconds):.1%}",
        "Median, s": f"{statistics.median(seconds):.2f}",
        "Slowest, s": f"{seconds[-1]:.2f}",
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("days", nargs="+", type=Path, help="CSV files in the clean form, one day each")
    parser.add_argument("--service", type=Path, required=True)
    parser.add_argument("--gap", type=float, default=0.3, help="seconds from an answer to that client's next call")
    parser.add_argument("--clients", type=int, default=1)
    parser.add_argument("--order", choices=("file", "shuffled"), default="file")
    parser.add_argument("--seed", type=int, default=0, help="for the shuffle")
    parser.add_argument("--hindsight", type=float, default=30, help="seconds for the solve; 0 leaves it out")
    parser.add_argument("--growing-fleet", action="store_true", help="let trips_per_vehicle follow the calls so far")
    options = parser.parse_args()
    for number, path in enumerate(options.days):
        with tempfile.TemporaryDirectory() as folder:
            row = replay(path, options, Path(folder))
        if not number:
            print("|", " | ".join(row), "|\n|" + " --- |" * len(row))
        print("|", " | ".join(map(str, row.values())), "|", flush=True)


if __name__ == "__main__":
    main()
