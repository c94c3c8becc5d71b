"""Windows from a requested pickup or an appointment, by the agency's policy."""

from bisect import bisect_right

from jrtjax.problem.bookings import WindowPolicy
from jrtjax.problem.geography.periods import arrival
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trip, Window


def completed_window(
    stop: str, earliest: int | None, latest: int | None, requested: int | None, policy: WindowPolicy
) -> tuple[int | None, int | None]:
    """Fill the missing ends of a stop's window from the requested time, or else give it the policy's usual length."""
    before, after = policy.pickup_before, policy.pickup_after
    if stop == "dropoff":
        before, after = policy.appointment_earliest, -policy.appointment_latest
    if requested is None:
        if earliest is not None:
            requested = earliest + before
        elif latest is not None:
            requested = latest - after
        else:
            return None, None
    usual = _within_horizon(requested - before, requested + after)
    return usual.earliest if earliest is None else earliest, usual.latest if latest is None else latest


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
