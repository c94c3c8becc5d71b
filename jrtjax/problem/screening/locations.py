"""Stops that cannot be where the bookings say they are."""

from collections.abc import Sequence
from statistics import median_low

from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.errors import require
from jrtjax.problem.geography.travel import great_circle_km
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Place


def misplaced(places: Sequence[Place], service: Service | None) -> dict[Place, str]:
    """The cause for each place too far from every depot. With no service, only swaps show, against the other stops."""
    places = [place for place in places if place.located]
    if not places:
        return {}
    reach = (service.bookings if service else BookingFormat()).max_km_from_depot
    depots = {vehicle.depot for vehicle in service.vehicle_types if vehicle.depot.located} if service else set()
    centres, where = depots or {middle_of(places)}, "the depot" if depots else "the other stops"

    def distance(place: Place) -> float:
        return min(great_circle_km(place, centre) for centre in centres)

    causes = {}
    for place in set(places):
        if (km := distance(place)) <= reach:
            continue
        far = f"({place.lat}, {place.lon}) is {km:,.0f} km from {where}"
        if distance(Place(place.lon, place.lat)) <= reach:
            causes[place] = f"{far}; latitude and longitude look swapped"
        elif min(distance(Place(place.lat, -place.lon)), distance(Place(-place.lat, place.lon))) <= reach and service:
            causes[place] = f"{far}; a minus sign looks wrong"
        elif service:
            causes[place] = f"{far}; bookings.max_km_from_depot allows {reach:,g}"
    if service and len(places) > 20:
        hint = causes.get(places[0], "")
        require(len(causes) < len(set(places)), f"no stop is near the depot, so check [depot] and [columns]: {hint}")
    return causes


def middle_of(places: Sequence[Place]) -> Place:
    return Place(median_low(place.lat for place in places), median_low(place.lon for place in places))
