"""A manifest's cells as text. A template would take several times as long to work them out."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.shift import Shift
from jrtjax.files.outputs.wording import Units
from jrtjax.problem.trips import Place


@dataclass(frozen=True)
class Edition:
    """What the manifests say beyond the schedule itself.

    `riders` gives, by trip id, the text to print in place of the rider's id. `revisions` gives each run's revision
    where the runs are numbered apart, and None marks a run that is not published. `late_chances` are those of the
    stops at risk, by trip id and kind.
    """

    riders: Mapping[str, str] = field(default_factory=dict)
    revisions: Mapping[str, int | None] = field(default_factory=dict)
    late_chances: Mapping[tuple[str, str], float] = field(default_factory=dict)


class ManifestLine(NamedTuple):
    """`when` is a stop's window, or the end of a break."""

    kind: str
    number: int
    time: str
    when: str
    trip_id: str = ""
    rider: str = ""
    place: str = ""
    seats: str = ""
    wheelchairs: str = ""
    instructions: str = ""
    printed: tuple[tuple[str, str], ...] = ()
    late_chance: float = 0


def manifest_lines(shift: Shift, roster: Roster, edition: Edition) -> Iterator[ManifestLine]:
    units = roster.units
    for number, visit in enumerate(shift.visits, 1):
        head = visit.kind, number, units.time(visit.time)
        if visit.trip is None or visit.window is None:
            place = units.place(visit.place) if visit.after_drive else ""
            yield ManifestLine(*head, when=units.time(visit.until), place=place)
            continue
        trip, sign = visit.trip, "+" if visit.kind == "pickup" else "\N{MINUS SIGN}"
        yield ManifestLine(
            *head,
            when=units.window(visit.window),
            trip_id=trip.trip_id,
            rider=edition.riders.get(trip.trip_id, trip.rider_id),
            place=units.place(visit.place),
            seats=_load(sign, trip.seats_taken, visit.seats),
            wheelchairs=_load(sign, trip.wheelchairs, visit.wheelchairs),
            instructions=roster.instructions(visit),
            printed=trip.printed,
            late_chance=edition.late_chances.get((trip.trip_id, visit.kind), 0),
        )


def revision_in_words(shift: Shift, roster: Roster, edition: Edition) -> str:
    revision = edition.revisions.get(shift.name, roster.schedule.revision)
    return f"Revision {revision}" if revision is not None else "Draft, not published" if edition.revisions else ""


def depot_name(depot: Place, shift: Shift, units: Units) -> str:
    return "the depot" if shift.vehicle.depot == shift.vehicle.last_depot else units.place(depot)


def _load(sign: str, change: int, aboard: int) -> str:
    return f"{sign}{change} = {aboard}" if change else str(aboard)
