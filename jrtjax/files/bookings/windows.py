"""Windows from a requested pickup or an appointment, by the agency's policy."""

from jrtjax.problem.bookings import WindowPolicy
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.trips import Window


def pickup_window(requested: int, policy: WindowPolicy) -> Window:
    return _within_horizon(requested - policy.pickup_before, requested + policy.pickup_after)


def appointment_window(appointment: int, policy: WindowPolicy) -> Window:
    return _within_horizon(appointment - policy.appointment_earliest, appointment - policy.appointment_latest)


def both_windows(known: dict[str, Window], quickest: int, policy: WindowPolicy) -> dict[str, Window]:
    """Make the missing window from the other. `quickest` is the time to board and ride direct."""
    if "dropoff" not in known:
        pickup = known["pickup"]
        return {
            **known,
            "dropoff": _within_horizon(pickup.earliest + quickest, pickup.latest + quickest + policy.detour),
        }
    dropoff = known["dropoff"]
    return {"pickup": _within_horizon(dropoff.earliest - quickest - policy.detour, dropoff.latest - quickest), **known}


def _within_horizon(earliest: int, latest: int) -> Window:
    return Window(min(max(0, earliest), HORIZON), min(max(0, latest), HORIZON))
