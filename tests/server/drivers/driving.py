"""A desk in New York with drivers, and a driver's phone as a program."""

from contextlib import contextmanager
from uuid import uuid4

from tests.server.accounts.signed_in import signed_in
from tests.server.desks import DATE, Clock, desk_in, service_file


@contextmanager
def agency_in(folder, vehicles=1, more=""):
    """Its odometers read miles. `desk.at("08:00")` sets the agency's clock, on DATE unless told otherwise."""
    fleet = f"vehicles = {vehicles}\nwheelchairs = 1"
    service = service_file(folder, fleet, more=f'[bookings]\ntime_zone = "America/New_York"\n{more}')
    service.write_text(service.read_text().replace("[travel]\n", '[travel]\ndistance_unit = "miles"\n'))
    clock = Clock()
    with desk_in(folder, service, clock=clock) as desk:
        desk.at = lambda time, date=DATE: clock.set(f"{date}T{time}-05:00")
        desk.service_file = service
        yield desk


def assign(desk, run, driver, date=DATE):
    return desk.http.put(f"/api/days/{date}/drivers/{run}", json={"driver": driver})


def key_in(desk, run, date=DATE, log=None, stops=()):
    """`log` has a pair of a time and an odometer reading for each point."""
    readings = {point: {"time": time, "odometer": odometer} for point, (time, odometer) in (log or {}).items()}
    return desk.http.patch(f"/api/days/{date}/run-logs/{run}", json={"log": readings, "stops": stops})


class Phone:
    """Of a new driver, who is given `run`. The session lasts 14 hours from the desk's present time."""

    def __init__(self, desk, name, run, date=DATE):
        self.desk, self.run, self.date = desk, run, date
        self.headers = signed_in(desk, "driver", name)
        self.token = self.headers["Authorization"].split()[1]
        assert assign(desk, run, name, date).status_code == 200

    def poll(self, **headers):
        return self.desk.http.get("/api/driver/run", headers=self.headers | headers)

    def manifest(self):
        return self.poll().json()["run"]

    def send(self, action, trip_id="", kind="pickup", **more):
        tap = {"id": uuid4().hex, "date": self.date, "run": self.run, "action": action, "trip_id": trip_id}
        return self.desk.http.post("/api/driver/taps", json=tap | {"kind": kind} | more, headers=self.headers)

    def tap(self, time, *tap, **more):
        self.desk.at(time, self.date)
        answer = self.send(*tap, **more)
        assert answer.json() == {"outcome": "applied", "reason": ""}, answer.text
