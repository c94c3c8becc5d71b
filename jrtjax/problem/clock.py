"""Times are whole seconds after the midnight that starts the service day."""

import re

from jrtjax.problem.errors import InputError

MINUTE = 60
HOUR = 3600
DAY = 24 * HOUR
# Kernels add a few times in 32 bits, so every time and duration stays below this.
FOREVER = 2**28

_CLOCK = re.compile(r"([0-9]{1,6}):([0-5][0-9])(?::([0-5][0-9]))?")


def parse_clock(text: str) -> int:
    """Seconds for `HH:MM[:SS]`; hours may pass 24."""
    match = _CLOCK.fullmatch(text.strip())
    if match is None:
        raise InputError(f"{text!r} is not a time; write it as HH:MM or HH:MM:SS")
    hours, minutes, seconds = (int(part or 0) for part in match.groups())
    return hours * HOUR + minutes * MINUTE + seconds


def format_clock(seconds: int) -> str:
    return f"{seconds // HOUR:02}:{seconds // MINUTE % 60:02}:{seconds % MINUTE:02}"


def shown_clock(seconds: int, clock_hours: int = 24, *, exact: bool = False) -> str:
    """A time for people: "16:30" and "25:10", or "4:30 PM" and "1:10 AM (+1)" on the next day. `exact` adds seconds."""
    hours, rest = format_clock(seconds).split(":", 1)
    rest = rest if exact else rest[:2]
    if clock_hours == 24:
        return f"{hours}:{rest}"
    days, hour = divmod(int(hours), 24)
    return f"{hour % 12 or 12}:{rest} {'PM' if hour >= 12 else 'AM'}" + (f" (+{days})" if days else "")
