"""Windows from a requested pickup or an appointment, by the agency's policy."""

from bisect import bisect_right

from jrtjax.problem.bookings import WindowPolicy
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Window


def pickup_window(requested: int, policy: WindowPolicy) -> Window:
    return _within_horizon(requested - policy.pickup_before, requested + policy.pickup_after)


def appointment_window(appointment: int, policy: WindowPolicy) -> Window:
    return _within_horizon(appointment - policy.appointment_earliest, appointment - policy.appointment_latest)


def both_windows(trip: Trip, known: dict[str, Window], direct: int, service: Service) -> dict[str, Window]:
    """Make the missing window from the other, by the `direct` ride at the pace of its hour."""
    detour = (service.bookings.windows or WindowPolicy()).detour
    boarding = service.rules.boarding(trip) + service.rules.door

    def arriving(picked_up: int) -> int:
        return arrival(service.travel.periods, picked_up + boarding, direct)

    def last_pickup(due: int) -> int:
        if not service.travel.periods:
            return due - boarding - direct
        return bisect_right(range(due + 1), due, key=arriving) - 1

    if "dropoff" not in known:
        pickup = known["pickup"]
        return {**known, "dropoff": _within_horizon(arriving(pickup.earliest), arriving(pickup.latest) + detour)}
    if "pickup" not in known:
        dropoff = known["dropoff"]
        return {**known, "pickup": _within_horizon(last_pickup(dropoff.earliest) - detour, last_pickup(dropoff.latest))}
    return known


def _within_horizon(earliest: int, latest: int) -> Window:
    return Window(min(max(0, earliest), HORIZON), min(max(0, latest), HORIZON))
