"""Reading the inputs: bookings, service rules, benchmark instances and travel times."""

import datetime
import functools
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from statistics import median
from typing import Any

from jrtjax.files.bookings.trips_file import TripsFile
from jrtjax.files.instances import read_instance
from jrtjax.files.matrix_file import read_matrix
from jrtjax.files.service.reader import read_service
from jrtjax.files.tables.cells import cell_text
from jrtjax.problem.errors import require
from jrtjax.problem.geography.computed_times import straight_seconds
from jrtjax.problem.geography.travel import TravelSettings, TravelTimes
from jrtjax.problem.limits import MAX_PLACES, MAX_TRIPS
from jrtjax.problem.messages import refuse, shown
from jrtjax.problem.screening.contradictions import contradictions
from jrtjax.problem.screening.locations import misplaced
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Address, Place, Trip, Trips
from jrtjax.travel.learned import corrected_times
from jrtjax.travel.plane import plane_times
from jrtjax.travel.roads import road_times
from jrtjax.travel.straight import straight_times

__all__ = ["check_inputs", "read_days", "read_instance", "read_sample", "read_service", "read_trips", "travel_times"]

Progress = Callable[[str], None] | None
# To thin and write the streets, and the line of one drive.
_STREETS_SECONDS, _LINE_SECONDS = 0.3, 0.0001


def read_trips(
    source: Any,
    service: Service | None = None,
    *,
    date: str | datetime.date | None = None,
    skip_bad_rows: bool = False,
    progress: Progress = None,
) -> Trips:
    """One day's bookings from a CSV, TSV or .xlsx file, a pandas or polars frame, or a list of dicts.

    `service` is needed for an agency's own headers or for windows made by policy. `date` picks a day from several.
    All faults are raised at once, as one InputError; with `skip_bad_rows` they are listed in the result's `skipped`.
    """
    bookings = open_trips(source, service, skip_bad_rows, progress)
    return bookings.one_day(None if date is None else cell_text(date), progress)


def read_days(
    source: Any, service: Service | None = None, *, skip_bad_rows: bool = False, progress: Progress = None
) -> dict[str, Trips]:
    """Every day of a history, by its label, in the file's order. Otherwise as `read_trips`."""
    return open_trips(source, service, skip_bad_rows, progress).all_days(progress)


def open_trips(
    source: Any, service: Service | None, skip_bad_rows: bool = False, progress: Progress = None
) -> TripsFile:
    rides, places = functools.partial(_direct_rides, progress=progress), functools.partial(_locate, progress=progress)
    return TripsFile(source, service, rides, skip_bad_rows, places)


def read_sample() -> tuple[Trips, Service]:
    """The packaged day of generated bookings, and its service."""
    folder = Path(__file__).parents[1] / "data"
    service = read_service(folder / "sample.toml")
    return read_trips(folder / "sample.csv", service), service


def check_inputs(trips: Trips, service: Service) -> None:
    """Refuse what could not be seen in trips that were read, or built, without their service."""
    require(len(trips) <= MAX_TRIPS, f"{len(trips):,} trips are too many: the limit is {MAX_TRIPS:,} a day")
    refuse("the day", list(contradictions(trips, service.vehicle_types)))
    if service.travel.time_scale:
        return
    stops = _stops(trips)
    causes = misplaced([place for place, _ in stops], service)
    refuse("the day", [f"{name} at {causes[place]}" for place, name in stops if place in causes])


def travel_times(trips: Sequence[Trip], service: Service, progress: Progress = None) -> TravelTimes:
    """Times between all the stops and depots, from the source that the service names."""
    return times_between(_named_places(trips, service), service.travel, progress)


def times_between(names: Mapping[Place, str], settings: TravelSettings, progress: Progress = None) -> TravelTimes:
    """`names` has the words that a message would use for each place."""
    plain = _plain_times(names, settings, progress)
    return corrected_times(plain, settings.corrections) if settings.corrections else plain


def _plain_times(names: Mapping[Place, str], settings: TravelSettings, progress: Progress) -> TravelTimes:
    if settings.matrix or settings.osrm_url or settings.time_scale:
        remedy = "; travel.map and straight lines have none" if settings.on_roads else ""
        limit = f"the limit is {MAX_PLACES:,}{remedy}"
        require(len(names) <= MAX_PLACES, f"the day has {len(names):,} distinct places: {limit}")
    if settings.time_scale:
        return plane_times(list(names), settings.time_scale)
    if settings.matrix:
        return road_times(names, read_matrix(settings.matrix, list(names)), settings.matrix)
    unlocated = [name for place, name in names.items() if not place.located]
    refuse("the day", [f"{name} has no coordinates, which only a travel.matrix can do without" for name in unlocated])
    if settings.map:
        from jrtjax.api.maps import open_map

        return open_map(settings, progress).roads.times(names, settings.max_snap_meters, progress)
    if settings.osrm_url:
        # Only those who use it wait for the HTTP and SQLite libraries to load.
        from jrtjax.travel.osrm import osrm_times

        return osrm_times(names, settings, progress)
    return straight_times(list(names), settings)


def drawing_seconds(trips: Sequence[Trip], service: Service) -> float:
    """About how long the outputs will take to follow a schedule's drives on the map, from a trial of a few."""
    if not service.travel.map or not trips:
        return 0.0
    from jrtjax.api.maps import open_map

    roads, sample, searches = open_map(service.travel).roads, trips[:: len(trips) // 20 + 1], []
    for trip, other in zip(sample, reversed(sample), strict=True):
        began = time.perf_counter()
        roads.meters([(trip.dropoff, other.pickup)])
        searches.append(time.perf_counter() - began)
    return _STREETS_SECONDS + 2 * len(trips) * (median(searches) + _LINE_SECONDS)


def _locate(addresses: Sequence[Address], service: Service, progress: Progress) -> dict[Address, Place | str]:
    # Bookings with coordinates need not wait for it to load.
    from jrtjax.api.addresses import locate

    return locate(addresses, service, progress)


def _direct_rides(trips: Sequence[Trip], service: Service, progress: Progress) -> list[int]:
    if not (service.travel.on_roads or service.travel.corrections):
        return [straight_seconds(trip.pickup, trip.dropoff, service.travel) for trip in trips]
    travel = travel_times(trips, service, progress)
    return [travel.between(trip.pickup, trip.dropoff) for trip in trips]


def _stops(trips: Sequence[Trip]) -> list[tuple[Place, str]]:
    return [
        (place, f"the {kind} of trip {shown(trip.trip_id)}")
        for trip in trips
        for kind, place in (("pickup", trip.pickup), ("drop-off", trip.dropoff))
    ]


def _named_places(trips: Sequence[Trip], service: Service) -> dict[Place, str]:
    """Each distinct place, with the words that a message would use for it."""
    names: dict[Place, str] = {}
    # In order of time, the cells that the solver reads together lie together in memory.
    waiting = trips.will_call if isinstance(trips, Trips) else ()
    trips = [*sorted(trips, key=lambda trip: trip.pickup_window.earliest), *waiting]
    depots = [depot for vehicle in service.vehicle_types for depot in (vehicle.depot, vehicle.end_depot) if depot]
    for place, name in [*((depot, "the depot") for depot in depots), *_stops(trips)]:
        if place not in names:
            names[place] = f"{shown(place.key)} ({name})" if place.key else f"{name} ({place.lat}, {place.lon})"
    return names
