"""The arcs that the model may drive. The tests are its own, so that it stays an independent check on the kernels."""

import numpy as np

from jrtjax.problem.day import Arcs, Day, Flags


def open_arcs(day: Day) -> Arcs:
    """Arcs whose ends can be reached in time, with the other stops of their two trips before and after."""
    n = day.size
    place, earliest, latest = day.place[: 2 * n], day.earliest[: 2 * n], day.latest[: 2 * n]
    ready = (earliest + day.dwell[: 2 * n])[:, None]
    can_precede = ready + day.shortest[np.ix_(place, place)] <= latest
    usable = np.tile(has_time(day), 2)
    allowed = (ready + day.travel[np.ix_(place, place)] <= latest) & usable & usable[:, None]
    # A rider aboard at the tail is set down after the head; one set down at the head boarded before the tail.
    allowed[:n] &= can_precede[:, n:].T
    allowed[:, n:] &= can_precede[:n].T
    trips = np.arange(n)
    allowed[trips, n + trips] = usable[:n]
    allowed[n + trips, trips] = False
    np.fill_diagonal(allowed, False)
    tail, head = np.argwhere(allowed).astype(np.int32).T
    return Arcs(tail, head, complete=True)


def has_time(day: Day) -> Flags:
    is_open = day.earliest <= day.latest
    return is_open[: day.size] & is_open[day.size : 2 * day.size]
