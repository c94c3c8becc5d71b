"""The rules that an agency runs by. Times and durations are seconds."""

import math
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import NamedTuple

from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.clock import FOREVER
from jrtjax.problem.costs import MAX_RATE, Costs, Overflow, meets
from jrtjax.problem.delays import Delays
from jrtjax.problem.errors import require
from jrtjax.problem.fields import added
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.trips import MAX_LOAD, Place, Trip, Window

MAX_BREAKS = 4
MAX_LAYOUTS = 8


@dataclass(frozen=True, slots=True)
class BreakRule:
    """A driver's break, which starts `earliest` to `latest` after the shift does, or at those times `by_clock`.

    It is taken with nobody aboard: at the depot, at the drop-off just made or, if `on_the_way`, at the next pickup.
    A shift that ends by the time the window closes needs none.
    """

    length: int
    earliest: int
    latest: int
    by_clock: bool = added(False)
    on_the_way: bool = added(True)

    def __post_init__(self) -> None:
        require(0 < self.length < FOREVER, "a break needs a length above zero")
        require(0 <= self.earliest <= self.latest < FOREVER, "the break's window ends before it starts")

    @property
    def waived_from(self) -> int:
        """A shift that starts this late needs no such break: the window has closed, and the break could be over."""
        return min(FOREVER, max(self.latest + 1, self.earliest + self.length)) if self.by_clock else FOREVER

    def window(self, shift_start: int) -> tuple[int, int]:
        """The first and last clock times at which the break may start."""
        origin = 0 if self.by_clock else shift_start
        return origin + self.earliest, origin + self.latest


class Layout(NamedTuple):
    """One arrangement of a vehicle with folding seats."""

    seats: int
    wheelchairs: int


@dataclass(frozen=True, slots=True)
class VehicleType:
    """Identical vehicles. Their shifts start at `earliest_start` plus a multiple of `step` (0: any second)."""

    name: str
    count: int
    seats: int
    depot: Place
    earliest_start: int
    latest_end: int
    max_duration: int
    step: int = 0
    wheelchairs: int = 0
    driver_break: BreakRule | None = None
    latest_start: int | None = None
    end_depot: Place | None = added(None)
    # Taken in this order, after `driver_break`.
    later_breaks: tuple[BreakRule, ...] = added(())
    features: tuple[str, ...] = added(())
    costs: Costs | None = added(None)
    # A run of the roster: one vehicle, whose route carries this type's name.
    named_run: bool = added(False)
    # Folding seats: the load must fit one of these at every moment, as well as `seats` and `wheelchairs`.
    layouts: tuple[Layout, ...] = added(())
    # The range: the longest distance that one shift may drive, from depot to depot.
    max_meters: int | None = added(None)

    def __post_init__(self) -> None:
        who = f"vehicle type {self.name!r}"
        for name in "count", "seats", "wheelchairs":
            require(0 <= getattr(self, name) <= MAX_LOAD, f"{who}: {name} must be 0 to {MAX_LOAD}")
        require(0 <= self.earliest_start <= self.latest_end < FOREVER, f"{who}: its hours end before they start")
        require(0 < self.max_duration < FOREVER, f"{who}: the longest shift must be above zero")
        require(0 <= self.step < FOREVER, f"{who}: the step between shift starts is negative")
        require(self.driver_break or not self.later_breaks, f"{who}: later_breaks need a driver_break before them")
        require(self.count <= 1 or not self.named_run, f"{who}: a named run is one vehicle")
        require(len(self.breaks) <= MAX_BREAKS, f"{who}: a shift may have at most {MAX_BREAKS} breaks")
        in_order = all(a.earliest <= b.earliest and a.latest <= b.latest for a, b in pairwise(self.breaks))
        require(in_order, f"{who}: each break's window must open and close no sooner than the one before it")
        require(len({rule.by_clock for rule in self.breaks}) <= 1, f"{who}: its breaks mix clock times and shift hours")
        possible = all(a.waived_from <= b.waived_from for a, b in pairwise(self.breaks))
        require(possible, f"{who}: a break must start before the one before it can be over")
        object.__setattr__(self, "layouts", tuple(Layout(*layout) for layout in self.layouts))
        require(len(self.layouts) <= MAX_LAYOUTS, f"{who}: it may have at most {MAX_LAYOUTS} layouts")
        within = all(0 <= one.seats <= self.seats and 0 <= one.wheelchairs <= self.wheelchairs for one in self.layouts)
        require(within, f"{who}: a layout has more seats or wheelchair places than the vehicle")
        require(self.max_meters is None or 0 < self.max_meters < FOREVER, f"{who}: its range must be above zero")

    @property
    def last_depot(self) -> Place:
        """Where its shifts end."""
        return self.end_depot or self.depot

    @property
    def breaks(self) -> tuple[BreakRule, ...]:
        return (self.driver_break, *self.later_breaks) if self.driver_break else ()

    def breaks_due(self, shift_start: int) -> tuple[BreakRule, ...]:
        """The rules that bind a shift with this start. They pair off, in order, with its route's breaks."""
        return tuple(rule for rule in self.breaks if shift_start < rule.waived_from)

    def has_room(self, seats: int, wheelchairs: int) -> bool:
        layouts = self.layouts or (Layout(self.seats, self.wheelchairs),)
        return any(seats <= layout.seats and wheelchairs <= layout.wheelchairs for layout in layouts)

    def may_take(self, trip: Trip) -> bool:
        return meets(trip, (self.name, *self.features))

    def lacks(self, trip: Trip) -> list[str]:
        """Those of the trip's needs that it does not meet."""
        return [need for need in trip.needs if not self.may_take(replace(trip, needs=(need,)))]


@dataclass(frozen=True, slots=True)
class TripRules:
    """What every trip is promised. The relative ride limit is `ride_factor` x the direct ride + `ride_extra`."""

    dwell: int = 0
    all_or_nothing: bool = True
    legs_in_order: bool = True
    max_ride: int | None = None
    ride_factor: float | None = None
    ride_extra: int | None = None
    # With anyone aboard, the longest wait between arriving at a stop and starting its service.
    max_idle: int | None = None
    # Service starts at least this long before a window closes, as far as the window is that wide.
    margin: int = 0
    # Spent on leaving a stop, unless the drive to the next takes no time. It comes after a break, and is not driving.
    door: int = 0
    # A second of one trip aboard, in seconds of driving.
    ride_weight: float = 0.22
    # In place of `dwell`, for a trip that takes a wheelchair place.
    wheelchair_dwell: int | None = added(None)

    def __post_init__(self) -> None:
        for name in "dwell", "max_ride", "ride_extra", "max_idle", "margin", "door", "wheelchair_dwell":
            require(0 <= (getattr(self, name) or 0) < FOREVER, f"trips: {name} is negative or too long")
        require(self.ride_factor is None or 1 <= self.ride_factor <= 1000, "trips: the ride factor must be 1 to 1000")
        require(0 <= self.ride_weight <= 1000, "trips: ride_weight must be 0 to 1000")

    def planned(self, window: Window) -> Window:
        """The window in which service is planned: the booked one, closed earlier by the margin."""
        return Window(window.earliest, max(window.earliest, window.latest - self.margin)) if self.margin else window

    def boarding(self, trip: Trip) -> int:
        if trip.boarding is not None:
            return trip.boarding
        return self.wheelchair_dwell if trip.wheelchairs and self.wheelchair_dwell is not None else self.dwell

    def alighting(self, trip: Trip) -> int:
        return self.boarding(trip) if trip.alighting is None else trip.alighting

    def ride_limit(self, trip: Trip, direct: int) -> int:
        """The trip's own limit, or else the tighter of the fixed and the relative one. FOREVER if there is none."""
        if trip.max_ride is not None:
            return trip.max_ride
        limit = FOREVER if self.max_ride is None else self.max_ride
        if self.ride_factor is None and self.ride_extra is None:
            return limit
        # Rounding first keeps 1.15 x 100 from becoming 114.
        return min(limit, math.floor(round((self.ride_factor or 1) * direct, 6)) + (self.ride_extra or 0))


@dataclass(frozen=True)
class Service:
    """Fleet, shifts, trip rules and travel. With `trips_per_vehicle`, the one type's count follows the day."""

    vehicle_types: tuple[VehicleType, ...]
    rules: TripRules = field(default_factory=TripRules)
    travel: TravelSettings = field(default_factory=TravelSettings)
    trips_per_vehicle: float | None = None
    bookings: BookingFormat = field(default_factory=BookingFormat)
    overflow: Overflow | None = None
    # What an hour of one trip aboard counts for beside the operating cost, of which it is no part.
    per_rider_hour: float = 0.0
    delays: Delays | None = added(None)
    # The vans owned: no more shifts than this overlap. One may start as another ends.
    max_at_once: int | None = added(None)
    # Whether re-planning may turn a vehicle aside from the stop that it is driving to.
    may_divert: bool = added(False)
    # 12 or 24: how times are shown to people. Files for programs always use 24 hours.
    clock_hours: int = added(24)

    def __post_init__(self) -> None:
        object.__setattr__(self, "vehicle_types", tuple(self.vehicle_types))
        names = [vehicle.name for vehicle in self.vehicle_types]
        require(names, "the service has no vehicles")
        require(len(set(names)) == len(names), "two vehicle types have the same name")
        if self.trips_per_vehicle is not None:
            require(self.trips_per_vehicle > 0, "trips_per_vehicle must be above zero")
            require(len(names) == 1, "trips_per_vehicle needs a single vehicle type; give each type a count")
        require(0 <= self.per_rider_hour <= MAX_RATE, "costs: per_rider_hour is negative or too large")
        require(0 <= (self.max_at_once or 0) <= MAX_LOAD, f"fleet.max_at_once must be 0 to {MAX_LOAD}")
        require(self.clock_hours in (12, 24), "display.clock must be 12 or 24")

    @property
    def priced(self) -> bool:
        """Whether schedules that serve as many trips are ranked by their cost."""
        return self.overflow is not None or any(vehicle.costs for vehicle in self.vehicle_types)

    def fleet(self, trip_count: int) -> tuple[VehicleType, ...]:
        """The vehicle types with their counts on a day of so many trips."""
        if self.trips_per_vehicle is None:
            return self.vehicle_types
        count = min(MAX_LOAD, math.ceil(trip_count / self.trips_per_vehicle))
        return (replace(self.vehicle_types[0], count=count),)
