"""A schedule's headline figures, and those that agencies report."""

import math
from dataclasses import dataclass

from jrtjax.files.outputs.roster import Distance, Roster
from jrtjax.files.outputs.wording import money, percent
from jrtjax.problem.clock import HOUR
from jrtjax.problem.words import counted


@dataclass(frozen=True)
class Totals:
    """Durations are seconds. `booked` counts the skipped rows too, and `served` the trips by taxi.

    Passengers, hours, distances and rides are those of the agency's own vehicles. `vehicles` counts the runs allowed,
    and `vans` is 0 unless the runs name theirs.
    """

    booked: int
    skipped: int
    served: int
    upper_bound: int
    by_taxi: int
    passengers: int
    vehicles_used: int
    vehicles: int
    vans: int
    on_duty: int
    driving: int
    revenue: int
    deadhead: int
    distance: Distance | None
    mean_ride: float
    mean_direct: float
    longest_ride: int
    cost: float | None
    cost_bound: float | None
    fares: float
    must_serve_left_out: tuple[str, ...]

    @property
    def gap(self) -> int:
        return self.upper_bound - self.served

    @property
    def carried(self) -> int:
        return self.served - self.by_taxi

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

    @property
    def cost_gap_in_words(self) -> str:
        if not self.cost:
            return ""
        if not self.cost_bound:
            return "No lower bound on the cost has been proven."
        if self.cost - self.cost_bound < 0.005:
            return "It is proven that no schedule serves as many trips for less."
        # Rounded up, so that "at most" stays true.
        saving = math.ceil(round(1000 * (self.cost - self.cost_bound) / self.cost, 6)) / 10
        return (
            f"It is proven that no schedule serves as many trips for less than {money(self.cost_bound)}, "
            f"so at most {saving:.1f}% could be saved."
        )


def per_hour(count: int, seconds: int) -> float | None:
    return count * HOUR / seconds if seconds > 0 else None


def totals_of(roster: Roster) -> Totals:
    schedule, shifts, skipped = roster.schedule, roster.shifts, len(roster.trips.skipped)
    rides = [(stop.ride, stop.direct or 0) for shift in shifts for stop in shift.stops if stop.ride is not None]
    distances = [distance for shift in shifts if (distance := roster.distance(shift))]
    return Totals(
        booked=schedule.served + len(schedule.unserved),
        skipped=skipped,
        served=schedule.served,
        upper_bound=schedule.upper_bound,
        by_taxi=len(roster.taxis),
        passengers=sum(shift.passengers for shift in shifts),
        vehicles_used=len(shifts),
        vehicles=sum(vehicle.count for vehicle in roster.service.fleet(len(roster.trips) + skipped)),
        vans=len({route.van for route in schedule.routes if route.van}),
        on_duty=sum(shift.duration for shift in shifts),
        driving=sum(shift.driving for shift in shifts),
        revenue=sum(shift.revenue for shift in shifts),
        deadhead=sum(shift.deadhead for shift in shifts),
        distance=Distance(*map(sum, zip(*distances, strict=True))) if distances else None,
        mean_ride=sum(ride for ride, _ in rides) / max(1, len(rides)),
        mean_direct=sum(direct for _, direct in rides) / max(1, len(rides)),
        longest_ride=max((ride for ride, _ in rides), default=0),
        cost=schedule.operating_cost,
        cost_bound=schedule.cost_lower_bound,
        fares=sum(ride.fare for ride in roster.taxis),
        must_serve_left_out=tuple(row.entry.trip_id for row in roster.not_served if row.urgent),
    )
