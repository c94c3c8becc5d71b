"""Desks to test against, in this process or in one of their own. Places are those of `builders`."""

import datetime
import json
import os
import re
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager

import httpx

import jrtjax
from jrtjax.server.access import Access
from jrtjax.server.app import create_app
from jrtjax.server.days.desk import Desk
from jrtjax.server.launch import listening, web_server
from tests.support.builders import at

TOKEN = "a-token-for-tests"
SIGNED = {"Authorization": f"Bearer {TOKEN}"}
DATE = "2026-03-04"
BEFORE = datetime.datetime(2026, 3, 1, 12, tzinfo=datetime.UTC)
DAY = f"/api/days/{DATE}"


def service_file(folder, vehicles=1, seats=4, more=""):
    """A minute a kilometre, and no time at stops. `more` continues [trips]."""
    fleet = vehicles if isinstance(vehicles, str) else f"vehicles = {vehicles}"
    path = folder / "rules.toml"
    path.write_text(
        f"[depot]\nlat = 35\nlon = -85\n[fleet]\n{fleet}\nseats = {seats}\n"
        '[shifts]\nearliest_start = "06:00"\nlatest_end = "22:00"\nmax_hours = 8\nstep_minutes = 0\n'
        f"[travel]\nspeed_kmh = 60\nroad_factor = 1\n[trips]\ndwell_minutes = 0\n{more}"
    )
    return path


def row(trip_id, origin, destination, pickup="08:00-08:10", dropoff="06:00-22:00", **more):
    places = {"pickup": at(origin), "dropoff": at(destination)}
    windows = {"pickup": pickup.split("-"), "dropoff": dropoff.split("-")}
    fields = {"trip_id": trip_id}
    for stop, place in places.items():
        fields |= {f"{stop}_lat": place.lat, f"{stop}_lon": place.lon}
        fields |= {f"{stop}_earliest": windows[stop][0], f"{stop}_latest": windows[stop][-1]}
    return fields | more


class Clock:
    """A clock that stands still until the test sets it, to an ISO time with its offset from UTC."""

    def __init__(self, time=None):
        self.time = BEFORE
        if time:
            self.set(time)

    def set(self, time):
        self.time = datetime.datetime.fromisoformat(time)

    def __call__(self):
        return self.time


def wait_until(desk, condition):
    give_up = time.monotonic() + 60
    while not condition(status := desk.http.get(f"{DAY}/status").json()):
        assert time.monotonic() < give_up, status
        time.sleep(0.02)
    return status


class Caller:
    """What a program would do, through an HTTP client."""

    def __init__(self, address):
        self.address = address
        # Loading certificates would take longer than most tests, and there is no TLS here.
        self.http = httpx.Client(base_url=address, headers=SIGNED, timeout=120, trust_env=False, verify=False)
        self.close = self.http.close

    def book(self, *rows, day=DATE, headers=None, **more):
        return self.http.post(f"/api/days/{day}/bookings", json={"trips": rows, **more}, headers=headers)

    def promised(self, *rows):
        """Each row is a rider of its own."""
        for answer in map(self.book, rows):
            assert answer.status_code == 201, answer.text

    def upload(self, text):
        return self.http.post("/api/exports", content=text).json()["export"]

    def imported(self, rows):
        lines = [rows[0].keys(), *(one.values() for one in rows)]
        export = self.upload("\n".join(",".join(map(str, line)) for line in lines))
        return self.http.post(f"{DAY}/imports", json={"export": export})

    def schedule(self):
        return self.http.get(f"{DAY}/schedule").json()

    def runs(self):
        """The run of each trip that is on one."""
        return {stop["trip_id"]: route["vehicle"] for route in self.schedule()["routes"] for stop in route["stops"]}

    def view(self):
        return self.http.get(DAY).json()

    def edit(self, method, path, body=None):
        """On a fresh view."""
        return self.http.request(method, DAY + path, json=body, headers={"If-Match": str(self.view()["revision"])})

    def trips(self):
        return {trip["trip_id"]: trip for trip in self.view()["trips"]}

    def history(self):
        """The oldest first."""
        return self.http.get(f"{DAY}/history", params={"count": 1000}).json()[::-1]

    def propose(self, now=None, **report):
        return self.edit("POST", "/proposals", {"now": now, **report})

    def accept(self, proposal):
        assert proposal.status_code == 201, proposal.text
        return self.http.post(f"{DAY}/proposals/{proposal.json()['proposal']}/acceptance")

    def faults(self, rows, service):
        """What the checker finds in the schedule, as one for exactly these rows."""
        path = service.with_name("judged.json")
        path.write_text(json.dumps(self.schedule()))
        return jrtjax.check(jrtjax.read_trips(rows), jrtjax.read_service(service), path)


@contextmanager
def desk_in(folder, service=None, improving=False, clock=lambda: BEFORE, **access):
    """Unless `improving`, nothing changes behind the test's back."""
    with closing(Desk(folder / "data", service, clock)) as desk, listening("127.0.0.1", 0) as listener:
        if not improving:
            desk.improver.close()
        server = web_server(create_app(desk, Access(TOKEN, **access)))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            with closing(Caller(f"http://127.0.0.1:{listener.getsockname()[1]}")) as caller:
                caller.desk = desk
                yield caller
        finally:
            server.should_exit = True
            thread.join()


@contextmanager
def served(folder, *options, token=TOKEN):
    """The real command on a free port. The caller has its `process`, and the first line that it `printed`."""
    command = [sys.executable, "-m", "jrtjax", "serve", "--data", folder / "data", "--port", "0", *options]
    environment = {**os.environ, "JRTJAX_TOKEN": token}
    with (
        (folder / "log").open("a") as log,
        subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, stderr=log, text=True) as process,
    ):
        try:
            printed = process.stdout.readline()
            address = re.search(r"http://127\.0\.0\.1:[0-9]+", printed)
            assert address, (folder / "log").read_text()
            with closing(Caller(address[0])) as caller:
                caller.process, caller.printed = process, printed
                yield caller
        finally:
            process.kill()
