"""Which runs can take a trip, and what stands in the way on the others."""

import math
from dataclasses import dataclass, replace

from jrtjax.operations.commitments import linked_with
from jrtjax.operations.effects.bookings import move
from jrtjax.operations.events import Move
from jrtjax.operations.explain.sentences import breach_in_words, carrier_in_words, clock_in_words
from jrtjax.operations.refusal import Refusal, Refused
from jrtjax.operations.remainder.draft import Draft
from jrtjax.operations.remainder.fleet import faults_of, runs_for
from jrtjax.operations.remainder.forcing import forced_onto, harm_of, worsened
from jrtjax.operations.remainder.search import Effort
from jrtjax.operations.repair import place
from jrtjax.operations.workday import TAXI, Workday
from jrtjax.problem.checker.exceptions import TIME_RULES, may_be_excepted
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import MINUTE
from jrtjax.solver.budget import Budget

# In a larger fleet, only so many runs are listed: those that pass nearest.
MOST_RUNS = 40


@dataclass(frozen=True)
class MoveOption:
    """Where the trip does not fit: the worst `rule` broken, by so many `minutes`, and the trip that would suffer."""

    run: str
    fits: bool
    forcible: bool = False
    rule: str = ""
    message: str = ""
    minutes: int = 0
    late_trip_id: str = ""


def move_options(workday: Workday, trip_id: str, now: int | None) -> list[MoveOption]:
    """For the other runs, a spare of each type and the taxis: those that fit first, then the least harmful."""
    if trip_id not in workday.state.bookings:
        return []
    now, steady = workday.clock(now), workday.published or workday.under_way(now)
    runs = [name for name in runs_for(workday, now, [trip_id], MOST_RUNS) if name in workday.state.runs]
    options = []
    for run in *runs, *workday.spares, *([TAXI] if workday.service.overflow else []):
        if run != workday.carriers.get(trip_id):
            draft = Draft(workday, workday, now, Effort(Budget(0)), False, False, steady)
            options.append(_option(draft, trip_id, run))
    return sorted(options, key=lambda option: (not option.fits, not option.forcible, option.minutes))


def obstacles(draft: Draft, trip_id: str) -> list[Fault]:
    """The rules that forcing the trip onto the run that it is locked to would break, the worst first."""
    trial, run = replace(draft), draft.day.state.bookings[trip_id].lock
    for leg in linked_with(draft.day, trip_id):
        if leg not in trial.day.carriers:
            found = forced_onto(trial.tracker(trial.day.run(run), others=[leg]), trial.day.run(run), leg)
            if found is None:
                return [Fault("hours", "its shift is over", vehicle=run)]
            trial.set_runs([found.run])
    faults = worsened(faults_of(draft.day), faults_of(trial.day))
    return sorted(faults, key=lambda fault: (may_be_excepted(fault), -harm_of([fault])))


def refusal_of_move(draft: Draft, trip_id: str) -> Refusal:
    day, faults = draft.day, obstacles(draft, trip_id)
    cannot = f"{day.label(trip_id)} cannot go {carrier_in_words(day.state.bookings[trip_id].lock)}"
    if not faults:
        return Refusal(
            f"{cannot}: its stops would be too likely to run late.", "on_time", forcible=True, trip_id=trip_id
        )
    reason = f"{cannot}: {breach_in_words(day, replace(faults[0], vehicle=''))}."
    forcible = all(map(may_be_excepted, faults)) and faults[0].message != "its shift is over"
    consequences = tuple(breach_in_words(day, fault) for fault in faults)
    return Refusal(reason, faults[0].rule, (), consequences, forcible, faults[0].trip_id, _minutes(faults[0]))


def _option(draft: Draft, trip_id: str, run: str) -> MoveOption:
    try:
        move(draft, Move(trip_id, run))
        place(draft, draft.required, draft.effort, required=True)
        if trip_id not in draft.day.carriers:
            raise Refused(refusal_of_move(draft, trip_id))
    except Refused as error:
        no = error.refusal
        return MoveOption(run, False, no.forcible, no.cause, no.reason, no.minutes, no.trip_id)
    time = draft.day.time_of(trip_id, "pickup")
    return MoveOption(run, True, message="By taxi" if time is None else f"Pickup at {clock_in_words(draft.day, time)}")


def _minutes(fault: Fault) -> int:
    return math.ceil(fault.size / MINUTE) if fault.rule in TIME_RULES else 0
