"""What has changed since the manifests went out: the runs to reprint, and the riders to ring."""

from jrtjax.operations.explain.sentences import clock_in_words
from jrtjax.operations.workday import TAXI, Run, Workday
from jrtjax.problem.clock import MINUTE

# A time that has moved by no more than this is not worth a call or a reprint.
TOLERANCE = 5 * MINUTE


def to_reprint(workday: Workday) -> dict[str, list[str]]:
    """By run: how it differs from its driver's manifest."""
    names = workday.state.manifests | workday.state.runs if workday.published else {}
    return {name: found for name in names if (found := _differences(workday, name))}


def revision_of(workday: Workday, run: str) -> int:
    """The revision that a manifest printed now would carry."""
    manifest = workday.state.manifests.get(run)
    return manifest.revision + bool(_differences(workday, run)) if manifest else 1


def to_ring(workday: Workday) -> dict[str, str]:
    """By trip: what its rider has not been told."""
    messages = {}
    for name, booking in workday.state.bookings.items():
        if booking.told is None or not booking.due or booking.pickup:
            continue
        time, told = workday.time_of(name, "pickup"), clock_in_words(workday, booking.told)
        if name not in workday.carriers:
            messages[name] = f"The pickup at {told} can no longer be made."
        elif workday.carriers[name] == TAXI and booking.told != booking.trip.pickup_window.earliest:
            messages[name] = f"A taxi will come instead of the van at {told}."
        elif time is not None and abs(time - booking.told) > TOLERANCE and time > workday.clock(None):
            messages[name] = f"The pickup is now at {clock_in_words(workday, time)} (was {told})."
    return messages


def _differences(workday: Workday, name: str) -> list[str]:
    """A van that is merely running late keeps its manifest."""
    run, manifest = workday.state.runs.get(name), workday.state.manifests.get(name)
    times, printed = run.times if run else {}, Run(manifest.route).times if manifest else {}
    absent = {hold.trip_id for hold in run.holds} if run else set()
    found = [
        f"{workday.label(trip)} is added" for trip, kind in times if kind == "pickup" and (trip, kind) not in printed
    ]
    gone = (trip for trip, kind in printed if kind == "pickup" and (trip, kind) not in times and trip not in absent)
    found += [f"{workday.label(trip)} is taken off" for trip in gone]
    unreported = [key for key in times if key in printed and not workday.state.bookings[key[0]].report(key[1])]
    if unreported != [key for key in printed if key in unreported]:
        found.append("the stops are in another order")
    elif run and not run.holds and any(abs(times[key] - printed[key]) > TOLERANCE for key in unreported):
        found.append("times have changed")
    return found
