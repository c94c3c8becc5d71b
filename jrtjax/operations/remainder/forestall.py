"""Moving trips to other runs before they are late, where simulation says that this saves late stops."""

from dataclasses import replace

from jrtjax.operations.commitments import linked_with
from jrtjax.operations.progress.driving import stops_of
from jrtjax.operations.progress.forecast import HORIZON, forecast, risks_of
from jrtjax.operations.progress.vehicles import Tracker
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import faults_of, runs_for
from jrtjax.operations.remainder.forcing import forced_onto, worsened
from jrtjax.operations.workday import Run

# A move must save so many late stops on average, since it costs a call to two drivers.
LEAST_GAIN = 0.5
_TRIPS_TRIED, _RUNS_TRIED = 3, 6


def forestall(draft: Draft) -> None:
    """Each run with a trip at risk gives up its best one, if any, and is then looked at again."""
    for name in dict.fromkeys(draft.day.carriers[trip] for trip in forecast(draft.day, draft.now).at_risk):
        while not draft.effort.interrupted() and _relieved(draft, name):
            if not forecast(draft.day, draft.now, [name]).at_risk:
                break


def _relieved(draft: Draft, name: str) -> bool:
    day, run = draft.day, draft.day.run(name)
    tracker = draft.tracker(run)
    soon = [
        s.trip_id for s in stops_of(tracker.locate(run).ahead) if s.kind == "pickup" and s.time <= draft.now + HORIZON
    ]
    movable = [one for one in soon if not day.state.bookings[one].lock and len(linked_with(day, one)) == 1]
    without = {one: draft.retimed(draft.without(run, [one])) for one in movable}
    risk = _late_stops(tracker, run)
    savings = {one: risk - _late_stops(tracker, without[one]) for one in movable}
    best: tuple[float, list[Run]] = LEAST_GAIN, []
    for trip_id in sorted(movable, key=savings.__getitem__, reverse=True)[:_TRIPS_TRIED]:
        others = [day.run(one) for one in runs_for(day, draft.now, [trip_id], _RUNS_TRIED) if one != name]
        tracker = draft.tracker(*others, others=[trip_id])
        for other in others if savings[trip_id] > best[0] else ():
            if (found := forced_onto(tracker, other, trip_id, bound=1)) and not found.faults:
                gain = savings[trip_id] + _late_stops(tracker, other) - _late_stops(tracker, found.run)
                best = max(best, (gain, [without[trip_id], found.run]), key=lambda option: option[0])
    trial = replace(draft)
    trial.set_runs(best[1])
    if accepted := bool(best[1]) and not worsened(faults_of(day), faults_of(trial.day)):
        draft.day = trial.day
    return accepted


def _late_stops(tracker: Tracker, run: Run) -> float:
    return sum(risk.chance_late for risk in risks_of(tracker, run))
