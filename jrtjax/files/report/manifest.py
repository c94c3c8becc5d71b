"""A manifest's cells as text. A template would take several times as long to work them out."""

from collections.abc import Iterator
from typing import NamedTuple

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.shift import Shift
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.trips import Place


class ManifestLine(NamedTuple):
    """`when` is a stop's window, or the end of a break."""

    kind: str
    number: int
    time: str
    when: str
    trip_id: str = ""
    rider_id: str = ""
    place: str = ""
    seats: str = ""
    wheelchairs: str = ""
    instructions: str = ""
    printed: tuple[tuple[str, str], ...] = ()


def manifest_lines(shift: Shift, roster: Roster) -> Iterator[ManifestLine]:
    units = roster.units
    for number, visit in enumerate(shift.visits, 1):
        head = visit.kind, number, units.time(visit.time)
        if visit.trip is None or visit.window is None:
            yield ManifestLine(*head, when=units.time(visit.until))
            continue
        trip, sign = visit.trip, "+" if visit.kind == "pickup" else "\N{MINUS SIGN}"
        yield ManifestLine(
            *head,
            when=units.window(visit.window),
            trip_id=trip.trip_id,
            rider_id=trip.rider_id,
            place=units.place(visit.place),
            seats=_load(sign, trip.seats_taken, visit.seats),
            wheelchairs=_load(sign, trip.wheelchairs, visit.wheelchairs),
            instructions=roster.instructions(visit),
            printed=trip.printed,
        )


def depot_name(depot: Place, shift: Shift, units: Units) -> str:
    return "the depot" if shift.vehicle.depot == shift.vehicle.last_depot else units.place(depot)


def _load(sign: str, change: int, aboard: int) -> str:
    return f"{sign}{change} = {aboard}" if change else str(aboard)
