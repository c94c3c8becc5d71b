"""A schedule's headline figures."""

from dataclasses import dataclass

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.wording import percent
from jrtjax.problem.words import counted


@dataclass(frozen=True)
class Totals:
    """Durations are seconds. `booked` counts the skipped rows too."""

    booked: int
    skipped: int
    served: int
    upper_bound: int
    vehicles_used: int
    vehicles: int
    on_duty: int
    driving: int
    mean_ride: float
    longest_ride: int
    must_serve_left_out: tuple[str, ...]

    @property
    def gap(self) -> int:
        return self.upper_bound - self.served

    @property
    def gap_in_words(self) -> str:
        if not self.booked:
            return "There are no trips on this day."
        if self.served == self.booked:
            return "Every trip is served."
        among = " of the bookings that were not skipped" if self.skipped else ""
        if self.gap <= 0:
            return f"It is proven that no schedule can serve more{among}."
        short = f"at most {counted(self.gap, 'trip')} ({percent(self.gap, self.upper_bound)}) short of the best"
        if self.upper_bound == self.booked:
            return f"Serving every trip has not been proven impossible. This schedule is {short}."
        most = counted(self.upper_bound, "trip")
        return f"It is proven that no schedule can serve more than {most}{among}, so this one is {short}."


def totals_of(roster: Roster) -> Totals:
    booked = len(roster.trips) + len(roster.trips.skipped)
    rides = [visit.ride for shift in roster.shifts for visit in shift.visits if visit.ride is not None]
    return Totals(
        booked=booked,
        skipped=len(roster.trips.skipped),
        served=roster.schedule.served,
        upper_bound=roster.schedule.upper_bound,
        vehicles_used=len(roster.shifts),
        vehicles=sum(vehicle.count for vehicle in roster.service.fleet(booked)),
        on_duty=sum(shift.duration for shift in roster.shifts),
        driving=sum(shift.driving for shift in roster.shifts),
        mean_ride=sum(rides) / max(1, len(rides)),
        longest_ride=max(rides, default=0),
        must_serve_left_out=tuple(row.entry.trip_id for row in roster.left_out if row.urgent),
    )
