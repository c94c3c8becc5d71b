"""Days with ready-made schedules, for the tests of what is written."""

import csv
from dataclasses import replace

import numpy as np

from jrtjax.files.folder import write_outputs
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.costs import Costs, Overflow
from jrtjax.problem.geography.travel import Street, great_circle_km
from jrtjax.problem.schedule import Offer, Route, Schedule, Stop, Unserved
from jrtjax.problem.trips import Place, SkippedTrip, Trips
from tests.support.builders import at, case, route, schedule_of, straight_times, trip, van

HOSTILE = [
    "<b>x</b>",
    "</script><script>window.hacked=1</script>",
    "=1+1",
    '<img src=x onerror="window.hacked=1">',
    '<a href="https://example.invalid">&amp;</a>',
    "<!-- plotly.js -->",
    "{{7*7}}%{x}$y$",
    "__proto__",
]


def worked_day():
    """Van 1 carries a (10 to 20) and b (15 to 30) together, then rests. Van 2 carries Zoë (5 to 10). d is left out."""
    trips = [
        trip("a", 10, 20, rider="ann", companions=1),
        trip("b", 15, 30, seats=0, wheelchairs=1),
        trip("Zoë", 5, 10, "24:10-24:40"),
        trip("d", 40, 50, "09:00-09:30", rider="dan", must_serve=True),
    ]
    day = case(trips, van(3, hours="06:00-26:00", wheelchairs=1, rest=(30, 30, 90)), dwell=2)
    day = day._replace(trips=Trips(day.trips.items, (SkippedTrip("e", "row 6 has no pickup", "eve"),), "Monday"))
    routes = (
        route("07:50-09:28", "+a 08:00", "+b 08:07", "-a 08:14", "-b 08:26", rest="08:28-08:58", vehicle="1"),
        route("24:05-24:29", "+Zoë 24:10", "-Zoë 24:17", vehicle="2"),
    )
    offer = Offer((("d", 1200),), (("3", Stop("d", "pickup", 35400)), ("3", Stop("d", "dropoff", 36120))))
    unserved = (Unserved("e", "row 6 has no pickup", "skipped"), Unserved("d", "no room", "no_room", (offer,)))
    schedule = Schedule(routes, unserved, served=3, upper_bound=4)
    assert check(*day, schedule) == []
    return schedule, *day


class GridMap:
    """Each drive goes north or south and then east or west, with a point in the middle of each stretch."""

    def paths(self, drives):
        corners = (np.array([(a.lon, a.lat), (a.lon, b.lat), (b.lon, b.lat)]) for a, b in drives)
        return [np.array([a, (a + b) / 2, b, (b + c) / 2, c]) for a, b, c in corners]

    def streets(self, south_west, north_east, most_points):
        return [Street(1, np.array([(south_west.lon, south_west.lat), (north_east.lon, north_east.lat)]))]


def priced_day():
    """The run Early carries a and b, with a break before each and after both, and ends at another depot.

    Driving takes twice as long from 08:00 to 09:00. t goes by taxi, and w awaits its call. A minute is a kilometre.
    """
    ann = (("Name", "Ann <b>Lee</b>"), ("Phone", "+1 555 0100"), ("Time", "7:05"))
    trips = [
        trip("a", 10, 20, rider="ann", companions=1, needs=("lift",), printed=ann),
        trip("b", 25, 30, "09:30-10:00"),
        trip("t", 40, 55, "08:00-08:30", "08:00-10:00", rider="tom", printed=(("Name", "Tom Ray"),)),
    ]
    run = van(
        name="Early",
        named_run=True,
        features=("lift",),
        end_depot=replace(at(33), key="Yard"),
        rest=[(10, 0, 30), (20, 30, 90), (5, 90, 150)],
        costs=Costs(per_shift=10, per_hour=30, per_driving_hour=20),
    )
    day = case(trips, run, dwell=2, periods={"08:00-09:00": 2}, overflow=Overflow(per_trip=5, per_driving_hour=60))
    waiting = trip("w", 20, 10, "00:00-30:00", rider="ann", printed=ann)
    trips = Trips(day.trips.items, date="2026-03-04", left_out=("x", "y"), will_call=(waiting,))
    travel = straight_times(trips, day.service)
    travel = replace(travel, meters=lambda drives: [1000 * great_circle_km(*drive) for drive in drives])
    stops = "+a 08:00", "-a 08:22", "+b 09:30", "-b 09:37"
    shift = route("07:40-09:47", *stops, rest=["07:40-07:50", "08:24-08:44", "09:39-09:44"], vehicle="Early")
    # 10 + 127 minutes at 30 an hour + 33 minutes' driving at 20 an hour is 84.50, and the taxi is 5 + 15.
    schedule = replace(
        schedule_of(trips, [shift], overflow=["t"]), operating_cost=104.5, cost_lower_bound=100, awaiting_call=("w",)
    )
    assert check(trips, day.service, travel, schedule) == []
    return schedule, trips, day.service, travel


def mapped(day):
    *rest, travel = day
    return *rest, replace(travel, drawing=GridMap())


def by_name(day):
    """The same day, as a matrix file gives it: every place has a name and no coordinates."""
    schedule, trips, service, travel = day
    names = {place: Place.named(f"place {number}") for place, number in travel.index.items()}
    items = tuple(replace(t, pickup=names[t.pickup], dropoff=names[t.dropoff]) for t in trips)
    fleet = tuple(replace(kind, depot=names[kind.depot]) for kind in service.vehicle_types)
    travel = replace(travel, index={names[place]: number for place, number in travel.index.items()})
    return schedule, replace(trips, items=items), replace(service, vehicle_types=fleet), travel


def hostile_day():
    """Each text names a trip, its rider, its place and its vehicle; and, with a ! after it, a trip left out."""
    trips = [trip(text, replace(at(5 + n, n), key=text), 20, rider=text) for n, text in enumerate(HOSTILE)]
    trips = [replace(one, printed=((one.trip_id, one.trip_id),)) for one in trips]
    trips += [trip(f"{text}!", 3, 9, must_serve=True) for text in HOSTILE]
    day = case(trips, van(len(HOSTILE), name=HOSTILE[0]), van(name="other"))
    stops = [(Stop(text, "pickup", 28800), Stop(text, "dropoff", 30600)) for text in HOSTILE]
    routes = tuple(Route(27000, 32400, pair, vehicle=pair[0].trip_id) for pair in stops)
    unserved = tuple(Unserved(f"{text}!", text) for text in HOSTILE)
    schedule = Schedule(routes, unserved, len(routes), len(trips))
    return schedule, replace(day.trips, date=HOSTILE[1]), day.service, day.travel


def city_day(vehicles, trips_each):
    spots = [at(north, east) for north in range(6) for east in range(5)]
    trips = [trip(f"t{n}", spots[n % 29], spots[n % 23], "06:00-22:00") for n in range(vehicles * trips_each)]
    routes = []
    for number in range(vehicles):
        own = trips[number * trips_each :][:trips_each]
        turns = [(t.trip_id, kind) for t in own for kind in ("pickup", "dropoff")]
        stops = tuple(Stop(*turn, 25200 + 600 * place) for place, turn in enumerate(turns))
        routes.append(Route(24600, stops[-1].time + 600, stops, vehicle=str(number + 1)))
    return schedule_of(trips, routes), *case(trips, van(vehicles))


def columns(path, *names):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return [tuple(row[name] for name in names) for row in csv.DictReader(file)]


def written(folder, day):
    write_outputs(folder, *day)
    return folder
