"""Days with ready-made schedules, for the tests of what is written."""

from dataclasses import replace

from jrtjax.files.folder import write_outputs
from jrtjax.problem.checker.schedule import check
from jrtjax.problem.schedule import Offer, Route, Schedule, Stop, Unserved
from jrtjax.problem.trips import SkippedTrip, Trips
from tests.support.builders import at, case, route, schedule_of, trip, van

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


def hostile_day():
    """Each text names a trip, its rider, its place and its vehicle; and, with a ! after it, a trip left out."""
    trips = [trip(text, replace(at(5 + n, n), key=text), 20, rider=text) for n, text in enumerate(HOSTILE)]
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


def written(folder, day):
    write_outputs(folder, *day)
    return folder
