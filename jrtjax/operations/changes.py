"""What differs between two versions of a day, for the people who must be told."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from jrtjax.operations.state import patch_between
from jrtjax.operations.workday import TAXI, Workday
from jrtjax.problem.will_call import is_continuation

KINDS = ("dropped", "refused", "kept", "no_show", "cancelled", "added", "moved", "retimed", "vehicle")


@dataclass(frozen=True, slots=True)
class Change:
    """`kind` is one of KINDS, which stand in order of urgency. `str(change)` is the sentence."""

    kind: str
    message: str
    trip_id: str = ""
    vehicle: str = ""

    def __str__(self) -> str:
        return self.message


def changes_between(old: Workday, new: Workday, clock: Callable[[int], str], noun: str = "run") -> list[Change]:
    """The most urgent first. `clock` writes a time, and `noun` is what the sentences call a run."""
    patch, comparison = patch_between(old.state, new.state), _Comparison(old, new, clock, noun)
    runs = [day.state.runs[name] for day in (old, new) for name in patch.keys("runs") if name in day.state.runs]
    trips = dict.fromkeys([*(name for run in runs for name in run.trip_ids), *patch.keys("bookings")])
    found = [change for name in trips for change in comparison.of_trip(name)]
    found += [change for name in patch.keys("runs") for change in comparison.of_run(name)]
    return sorted(found, key=lambda change: KINDS.index(change.kind))


@dataclass(frozen=True)
class _Comparison:
    old: Workday
    new: Workday
    clock: Callable[[int], str]
    noun: str

    def of_trip(self, name: str) -> Iterator[Change]:
        was, now = self.old.carriers.get(name), self.new.carriers.get(name)
        kind, words = self._placed(name, was, now) if now else self._unplaced(name, was)
        if kind:
            who = (self.new if name in self.new.state.bookings else self.old).label(name)
            yield Change(kind, f"{who} {words}", name, "" if (run := now or was or "") == TAXI else run)

    def of_run(self, name: str) -> Iterator[Change]:
        was, now = (day.state.runs.get(name) for day in (self.old, self.new))
        if now and now.out_of_service and not (was and was.out_of_service):
            home = now.scheduled and not now.standby
            words = "is out of service" + (f", and back at its depot at {self.clock(now.route.shift_end)}" * home)
        elif was and was.out_of_service and not (now and now.out_of_service):
            words = "is back in service"
        elif not (now and now.scheduled):
            words = "is no longer needed" if was and was.scheduled else ""
        elif not (was and was.scheduled):
            words = f"is called on, from {self.clock(now.route.shift_start)}"
        elif now.route.shift_start != was.route.shift_start:
            words = f"starts at {self.clock(now.route.shift_start)} (was {self.clock(was.route.shift_start)})"
        else:
            words = ""
        if words:
            yield Change("vehicle", f"{self.noun} {name} {words}", vehicle=name)

    def _placed(self, name: str, was: str | None, run: str) -> tuple[str, str]:
        if name not in self.old.state.bookings and is_continuation(name, self.new.state.bookings):
            time = self.new.time_of(name, "pickup")
            by = "a taxi" if time is None else f"{self.noun} {run} at {self.clock(time)}"
            return "moved", f"is collected from the van that broke down, by {by}"
        before, time = self.old.time_of(name, "pickup"), self.new.time_of(name, "pickup")
        if time is None:
            words = f"moves to a taxi {self._was(name)}" if was else "is added, and goes by taxi"
            return "" if was == TAXI else "moved" if was else "added", words
        pickup = f"pickup at {self.clock(time)}"
        if before is None:
            return (
                ("moved", f"moves from a taxi to {self.noun} {run}, {pickup}")
                if was
                else ("added", f"is added to {self.noun} {run}, {pickup}")
            )
        pickup += f" (was {self.clock(before)})" if time != before else " as before"
        if run != was:
            return "moved", f"moves from {self.noun} {was} to {run}, {pickup}"
        # Whoever reported a pickup's time need not be told of it.
        retimed = time != before and self.new.state.bookings[name].pickup is None
        return "retimed" if retimed else "", f"stays on {self.noun} {run}, {pickup}"

    def _unplaced(self, name: str, was: str | None) -> tuple[str, str]:
        before, booking = self.old.state.bookings.get(name), self.new.state.bookings.get(name)
        if booking is None or not booking.active:
            if before is None or not before.active or not (was or before.awaits_call):
                return "", ""
            if booking and booking.status == "no_show":
                return "no_show", f"is a no-show {self._was(name)}"
            return "cancelled", f"is cancelled {self._was(name)}"
        if booking.unserved and was:
            return "dropped", f"can no longer be served {self._was(name)}: {booking.unserved.reason}"
        if booking.unserved and not (before and before.unserved and before.called_at == booking.called_at):
            return "refused", f"is new and cannot be served: {booking.unserved.reason}"
        return "", ""

    def _was(self, name: str) -> str:
        run, time = self.old.carriers.get(name), self.old.time_of(name, "pickup")
        if time is None:
            return "(was by taxi)" if run else "(was awaiting its call)"
        return f"(was {self.clock(time)} on {self.noun} {run})"
