"""One change of a day at a time, in order of arrival, each with a fair share of the second that answers may take."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

# From a request's arrival to the end of its turn. The rest of a second is for the network, and for bad luck.
ANSWER_SECONDS = 0.75
# The time of arrival of background work, for which nobody cuts a turn short.
UNHURRIED = math.inf


@dataclass(eq=False)
class _Ticket:
    arrived: float
    editing: bool
    errand: Any
    gathered: bool = False


class Turns:
    def __init__(self) -> None:
        self._line: list[_Ticket] = []
        self._moved = threading.Condition()
        self._began = 0.0

    @contextmanager
    def taken(self, arrived: float | None = None, *, editing: bool = False, errand: Any = None) -> Iterator[None]:
        """`editing` marks a change that was made on a view, and will be refused if the day changes before its turn.

        An `errand` is work that somebody ahead may do along with their own.
        """
        ticket = _Ticket(arrived or time.monotonic(), editing, errand)
        with self._moved:
            self._line.append(ticket)
            self._moved.wait_for(lambda: self._line[0] is ticket)
            self._began = time.monotonic()
        try:
            yield
        finally:
            with self._moved:
                self._line.remove(ticket)
                self._moved.notify_all()

    def __len__(self) -> int:
        """Those who wait, and the one whose turn it is."""
        return len(self._line)

    @property
    def editor_waits(self) -> bool:
        return any(ticket.editing for ticket in self._line[1:])

    def gathered(self) -> list[Any]:
        """Every errand in the line, the present turn's first. Their owners move up behind it, to hear the outcome."""
        with self._moved:
            for ticket in self._line:
                ticket.gathered = ticket.errand is not None
            self._line.sort(key=lambda ticket: not ticket.gathered)
            return [ticket.errand for ticket in self._line if ticket.gathered]

    def seconds_left(self) -> float:
        """Of the present turn, if all in the line are to have turns as long, and be answered in time."""
        first, *others = self._line
        later = [ticket for ticket in others if not ticket.gathered and ticket.arrived != UNHURRIED]
        # The errands that came since will be gathered into one turn.
        next_errand = next((ticket for ticket in later if ticket.errand is not None), None)
        turns = [first, *(ticket for ticket in later if ticket.errand is None or ticket is next_errand)]
        share = min((ticket.arrived + ANSWER_SECONDS - self._began) / place for place, ticket in enumerate(turns, 1))
        return self._began + share - time.monotonic()
