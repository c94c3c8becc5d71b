"""Time a real `jrtjax serve` under load, on generated bookings, with today under way.

python tools/desk_load.py callers [--trips 2000] [--callers 10] [--rounds 10]
python tools/desk_load.py year [--days 365] [--trips 1000] [--riders 5000] [--callers 10] [--drivers 60] [--seconds 60]

`callers` rings with many callers at the same instant. `year` keeps call-takers and drivers busy on a database of many
stored days, kills the server in mid-work, and counts the acknowledged changes that are missing after a restart.
The server listens on a free port of 127.0.0.1, and its data folder is a temporary one.
"""

import argparse
import datetime
import http.client
import itertools
import json
import os
import random
import re
import secrets
import subprocess
import sys
import tempfile
import threading
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from jrtjax.learn.generated.generator import CENTRE, generate_day
from jrtjax.learn.generated.shapes import Shape
from jrtjax.operations import events
from jrtjax.problem.clock import HOUR, MINUTE, parse_clock
from jrtjax.problem.trips import Trip, Trips, legs_by_rider
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.refusals import windows_of

# The agency's time zone is chosen so that the benchmark starts in this hour of its day.
HOUR_OF_DAY = 10
TRIPS_PER_RUN = 14
DWELL = 4 * MINUTE
# A phone asks for its run every `--gap` seconds, and then reports a stop with this chance. Calls come half as often.
TAP_CHANCE = 0.15
Rows = list[dict[str, Any]]


@dataclass
class Server:
    process: subprocess.Popen[str]
    port: int
    token: str
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    def ask(self, kind: str, method: str, path: str, body: object = None, token: str = "") -> tuple[int, bytes]:
        """The time that the answer takes is noted under `kind`."""
        headers = {"Authorization": f"Bearer {token or self.token}", "Content-Type": "application/json"}
        began = time.monotonic()
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=600)) as connection:
            connection.request(method, f"/api{path}", None if body is None else json.dumps(body), headers)
            answer = connection.getresponse()
            content = answer.read()
        self.seconds[kind].append(time.monotonic() - began)
        if answer.status not in (200, 201, 204, 409):
            raise SystemExit(f"{method} {path} answered {answer.status}: {content.decode()}")
        return answer.status, content


@contextmanager
def running(folder: Path) -> Iterator[Server]:
    token = secrets.token_hex()
    command = [sys.executable, "-m", "jrtjax", "serve", "--data", str(folder), "--port", "0"]
    with (
        (folder / "log").open("a") as log,
        subprocess.Popen(
            command, env={**os.environ, "JRTJAX_TOKEN": token}, stdout=subprocess.PIPE, stderr=log, text=True
        ) as process,
    ):
        try:
            if not (port := re.search(r":([0-9]+)/", process.stdout.readline() if process.stdout else "")):
                raise SystemExit((folder / "log").read_text())
            yield Server(process, int(port[1]), token)
        finally:
            process.kill()


def write_service(folder: Path, trips: int) -> datetime.datetime:
    """Returns the start of the agency's day."""
    now = datetime.datetime.now(datetime.UTC)
    ahead = (HOUR_OF_DAY - now.hour + 11) % 24 - 11
    (folder / "service.toml").write_text(
        f"[depot]\nlat = {CENTRE.lat}\nlon = {CENTRE.lon}\n"
        f"[fleet]\nvehicles = {trips // TRIPS_PER_RUN + 2}\nseats = 8\n"
        '[shifts]\nearliest_start = "03:00"\nlatest_end = "25:00"\nmax_hours = 8\nstep_minutes = 30\n'
        f"[trips]\ndwell_minutes = {DWELL // MINUTE}\n[travel]\nspeed_kmh = 35\n"
        f'[bookings]\ntime_zone = "Etc/GMT{-ahead:+}"\n'
    )
    zone = datetime.timezone(datetime.timedelta(hours=ahead))
    return datetime.datetime.combine(now.astimezone(zone).date(), datetime.time(), zone)


def generated(count: int) -> tuple[Trips, list[Rows]]:
    """A day's trips, and the requests of further riders in the same city who could still be served today."""
    trips = generate_day(Shape(trips=count * 2 + 200, radius_km=7, districts=10, sites=count // 5 + 4), seed=1)[0]
    riders = [[trips[leg] for leg in legs] for legs in legs_by_rider(trips)]
    known = {trip.rider_id for trip in trips[:count]}
    later = [legs for legs in riders if legs[0].pickup_window.earliest > (HOUR_OF_DAY + 1.5) * HOUR]
    return Trips(tuple(trips[:count])), [list(map(row_of, legs)) for legs in later if legs[0].rider_id not in known]


def row_of(trip: Trip) -> dict[str, Any]:
    places = {
        f"{stop}_{axis}": getattr(getattr(trip, stop), axis)
        for stop in ("pickup", "dropoff")
        for axis in ("lat", "lon")
    }
    return {**windows_of(trip), **places, "rider_id": trip.rider_id, "seats": trip.seats}


def plan_days(folder: Path, trips: Trips, today: datetime.date, past_days: int) -> None:
    """Today is published, and tomorrow planned. The past days are copies of one that has every stop reported."""
    long_ago = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=past_days + 3)
    named = replace(trips, items=tuple(replace(t, printed=(("Name", f"Rider {t.rider_id}"),)) for t in trips))
    with closing(Desk(folder, clock=lambda: long_ago)) as desk:
        for offset in (-1, 0, 1) if past_days else (0,):
            day = desk.day(str(today + datetime.timedelta(days=offset)))
            day.submit(events.Import(named), "benchmark", seconds=3.0)
            if offset <= 0:
                day.submit(events.Publish(), "benchmark")
        if past_days:
            driven = desk.day(str(today - datetime.timedelta(days=1)))
            stops = [stop for route in driven.current.workday.schedule.routes for stop in route.stops]
            for stop in sorted(stops, key=lambda stop: stop.time):
                driven.submit(events.Done(stop.trip_id, stop.kind, stop.time), "driver", now=stop.time)
            for back in range(2, past_days + 1):
                copy_day(desk, driven.name, str(today - datetime.timedelta(days=back)))


def copy_day(desk: Desk, source: str, target: str) -> None:
    with desk.database.transaction() as connection:
        lowest = "SELECT min(revision) FROM events WHERE day = ?"
        shift = connection.execute(f"SELECT max(revision) + 1 - ({lowest}) FROM events", (source,)).fetchone()[0]
        for table in "days", "events", "snapshots", "day_riders":
            columns = [row[1] for row in connection.execute(f"PRAGMA table_info({table})")]
            values = ", ".join({"day": ":target", "revision": "revision + :shift"}.get(name, name) for name in columns)
            copy = f"INSERT INTO {table} SELECT {values} FROM {table} WHERE day = :source"
            connection.execute(copy, {"source": source, "target": target, "shift": shift})


def callers(options: argparse.Namespace, folder: Path) -> None:
    today, (trips, requests) = write_service(folder, options.trips).date(), generated(options.trips)
    plan_days(folder, trips, today, 0)
    statuses: list[int] = []
    with running(folder) as server, ThreadPoolExecutor(options.callers) as phones:
        served = json.loads(server.ask("Opening the day", "GET", f"/days/{today}/schedule")[1])["served"]
        for number in range(options.rounds):
            batch = requests[number * options.callers : (number + 1) * options.callers]
            statuses += phones.map(
                lambda rows: server.ask("Booking", "POST", f"/days/{today}/bookings", {"trips": rows})[0], batch
            )
    print_times(server.seconds)
    print(f"\nThe day served {served:,} trips, and {statuses.count(201)} of {len(statuses)} callers were promised.")


@dataclass
class Staff:
    """Call-takers and drivers, who work until the server is gone, and note each change that it acknowledged."""

    server: Server
    options: argparse.Namespace
    midnight: datetime.datetime
    requests: Iterator[Rows]
    booked: list[tuple[datetime.date, str]] = field(default_factory=list)
    reported: list[tuple[str, str]] = field(default_factory=list)

    def take_calls(self, chance: random.Random) -> None:
        today, ask = self.midnight.date(), self.server.ask
        while True:
            time.sleep(chance.expovariate(1 / self.options.gap) * 2)
            date, rows = today + datetime.timedelta(days=chance.randrange(2)), next(self.requests)
            reads = [
                "/alerts",
                f"/riders?q=rider+{chance.randrange(self.options.riders)}",
                f"/days/{today}/search?q=r12",
            ]
            for path in *reads, f"/days/{date}/status", f"/days/{date}":
                ask("Call-takers' reads", "GET", path)
            if chance.random() < 0.1:
                ask(
                    "Reads of a past day",
                    "GET",
                    f"/days/{today - datetime.timedelta(chance.randint(1, self.options.days))}",
                )
            if ask("Bookings", "POST", f"/days/{date}/bookings", {"trips": rows})[0] == 201:
                self.booked += [(date, row["trip_id"]) for row in rows]

    def drive(self, token: str, chance: random.Random) -> None:
        """The driver reports the stops that are overdue, each as left at its planned time."""
        while True:
            time.sleep(chance.uniform(0.5, 1.5) * self.options.gap)
            run = json.loads(self.server.ask("Drivers' reads", "GET", "/driver/run", token=token)[1])["run"]
            stop = next((stop for stop in run["stops"] if not stop["closed"]), None)
            now = (datetime.datetime.now(datetime.UTC) - self.midnight).total_seconds()
            if stop and (ago := now - parse_clock(stop["time"]) - DWELL) > 0 and chance.random() < TAP_CHANCE:
                tap = {"id": secrets.token_hex(8), "date": run["date"], "run": run["name"], "action": "done"}
                tap |= {"trip_id": stop["trip_id"], "kind": stop["kind"], "seconds_ago": ago}
                if b"applied" in self.server.ask("Drivers' reports", "POST", "/driver/taps", tap, token)[1]:
                    self.reported.append((stop["trip_id"], stop["kind"]))

    def missing_from(self, server: Server) -> int:
        today = self.midnight.date()
        dates = today, today + datetime.timedelta(days=1)
        views = {date: json.loads(server.ask("", "GET", f"/days/{date}")[1]) for date in dates}
        served = {(date, trip["trip_id"]) for date, view in views.items() for trip in view["trips"] if trip["run"]}
        stops = {(s["trip_id"], s["kind"]) for run in views[today]["runs"] for s in run["stops"] if s["reported"]}
        return len(set(self.booked) - served) + len(set(self.reported) - stops)


def enrol(server: Server, options: argparse.Namespace, today: datetime.date) -> list[str]:
    """Add the riders, give each driver a run, and return the drivers' tokens."""
    for number in range(options.riders):
        server.ask("", "PUT", f"/riders/r{number:03}", {"name": f"Rider {number}", "phone": f"555 {number:07}"})
    runs = [run["name"] for run in json.loads(server.ask("", "GET", f"/days/{today}")[1])["runs"] if run["stops"]]
    if len(runs) < options.drivers:
        raise SystemExit(f"the day has {len(runs)} runs, too few for {options.drivers} drivers")
    tokens = []
    for run in runs[: options.drivers]:
        login = {"name": f"driver{run}", "password": secrets.token_hex()}
        server.ask("", "POST", "/users", login | {"role": "driver"})
        server.ask("", "PUT", f"/days/{today}/drivers/{run}", {"driver": login["name"]})
        tokens.append(json.loads(server.ask("", "POST", "/sessions", login)[1])["token"])
    return tokens


def year(options: argparse.Namespace, folder: Path) -> None:
    midnight, (trips, requests) = write_service(folder, options.trips), generated(options.trips)
    today = midnight.date()
    plan_days(folder, trips, today, options.days)
    # The requests come round again, each time from other riders.
    endless = map(renamed, itertools.cycle(requests), itertools.count())
    with running(folder) as server:
        # A desk that has been in use has summarised its past days already, for the reports.
        server.ask("", "GET", f"/reports?first={today - datetime.timedelta(days=options.days)}&last={today}")
        tokens, staff = enrol(server, options, today), Staff(server, options, midnight, endless)
        print(f"{options.days} past days of {options.trips:,} trips take {size_of(folder):,.0f} MB.", file=sys.stderr)
        server.seconds.clear()
        with ThreadPoolExecutor(options.callers + options.drivers) as people:
            work = [people.submit(staff.take_calls, random.Random(number)) for number in range(options.callers)]
            work += [people.submit(staff.drive, token, random.Random(~number)) for number, token in enumerate(tokens)]
            threading.Timer(options.seconds, server.process.kill).start()
        for one in work:
            with suppress(ConnectionError, http.client.HTTPException):
                one.result()
    with running(folder) as restarted:
        lost = staff.missing_from(restarted)
    reads = [seconds for kind, times in server.seconds.items() if "reads" in kind.lower() for seconds in times]
    print_times({"All reads": reads, **dict(sorted(server.seconds.items()))})
    acknowledged = len(staff.booked) + len(staff.reported)
    print(
        f"\nThe database took {size_of(folder):,.0f} MB.",
        f"Of {acknowledged} trips and stops acknowledged before the kill, {lost} were lost.",
    )


def renamed(rows: Rows, number: int) -> Rows:
    return [row | {name: f"{row[name]}-{number}" for name in ("trip_id", "rider_id")} for row in rows]


def size_of(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.glob("desk.sqlite*")) / 1e6


def print_times(seconds: dict[str, list[float]]) -> None:
    print("| Requests | Number | Median | 95% within | Slowest |\n" + "| --- " * 5 + "|")
    for kind, times in ((kind, sorted(times)) for kind, times in seconds.items() if times):
        quantiles = (times[min(len(times) - 1, int(share * len(times)))] for share in (0.5, 0.95, 1))
        print(f"| {kind} | {len(times)} |", " | ".join(f"{time:.2f} s" for time in quantiles), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(required=True)
    defaults: dict[Any, dict[str, float]] = {
        callers: {"trips": 2000, "callers": 10, "rounds": 10},
        year: {"days": 365, "trips": 1000, "riders": 5000, "callers": 10, "drivers": 60, "seconds": 60, "gap": 3.0},
    }
    for benchmark, numbers in defaults.items():
        command = commands.add_parser(benchmark.__name__)
        command.set_defaults(benchmark=benchmark)
        for name, number in numbers.items():
            command.add_argument(f"--{name}", type=type(number), default=number)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        options.benchmark(options, Path(folder))


if __name__ == "__main__":
    main()
