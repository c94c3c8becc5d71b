"""One change of a day at a time, in order of arrival, each with a fair share of the second that answers may take."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

# From a request's arrival to the end of its turn. The rest of a second is for the network and a busy machine.
ANSWER_SECONDS = 0.75


@dataclass(eq=False)
class _Ticket:
    arrived: float


class Turns:
    def __init__(self) -> None:
        self._queue: list[_Ticket] = []
        self._moved = threading.Condition()
        self._began = 0.0

    @contextmanager
    def taken(self, arrived: float | None = None) -> Iterator[None]:
        """`arrived` is on the monotonic clock."""
        ticket = _Ticket(arrived or time.monotonic())
        with self._moved:
            self._queue.append(ticket)
            self._moved.wait_for(lambda: self._queue[0] is ticket)
            self._began = time.monotonic()
        try:
            yield
        finally:
            with self._moved:
                self._queue.remove(ticket)
                self._moved.notify_all()

    def __len__(self) -> int:
        """Those who wait, and the one whose turn it is."""
        return len(self._queue)

    def seconds_left(self) -> float:
        """Of the present turn, if all in the queue are to have turns as long, and be answered in time."""
        began, queue = self._began, list(self._queue)
        share = min((ticket.arrived + ANSWER_SECONDS - began) / place for place, ticket in enumerate(queue, 1))
        return began + share - time.monotonic()
