"""Random sequences of events on random days with any mix of the rules."""

import os
from dataclasses import replace

from hypothesis import HealthCheck, Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from jrtjax.api.workday import open_workday
from jrtjax.operations import events
from jrtjax.operations.apply import Outcome, apply
from jrtjax.operations.commitments import MOST_MOVES, has_begun, stranded
from jrtjax.operations.effects.bookings import shifted
from jrtjax.operations.log import replayed
from jrtjax.operations.planning import improved, replanned
from jrtjax.operations.stored import codec
from jrtjax.operations.workday import TAXI, DayState
from jrtjax.problem.clock import MINUTE
from jrtjax.problem.delays import Delays
from jrtjax.problem.trips import Trips, legs_by_rider
from tests.support.random_days import OPENS, mixed_case

PICK = st.integers(0, 1000)
WORK = 0.001


def one_of(choices, pick):
    choices = list(choices)
    return choices[pick % len(choices)] if choices else None


def made_by(workday, now):
    return {
        (name, run.route.shift_start, stop)
        for name, run in workday.state.runs.items()
        for stop in run.route.stops
        if stop.time <= now
    }


class LiveDay(RuleBasedStateMachine):
    @initialize(seed=st.integers(0, 10**6), booked=st.integers(3, 12), imported=st.booleans())
    def begin(self, seed, booked, imported):
        case = mixed_case(seed, size=16)
        service = replace(
            case.service, may_divert=seed % 3 == 0, delays=Delays(0.2, 0.3, 0.9) if seed % 7 == 0 else None
        )
        self.day, self.now, self.log = open_workday(service, travel=case.travel), None, []
        self.callers = [tuple(case.trips[leg] for leg in legs) for legs in legs_by_rider(case.trips)]
        # A breakdown between two stops makes a new place, which a given matrix lacks.
        self.metric = case.travel.metric
        first, self.callers = self.callers[:booked], self.callers[booked:]
        if imported:
            self.submit(events.Import(Trips(tuple(trip for legs in first for trip in legs))))
        for legs in () if imported else first:
            self.submit(events.Book(legs))

    def submit(self, event, consent=False, rewrites_past=False):
        before, answer = self.day, apply(self.day, event, self.now, work=WORK, consent=consent)
        if not isinstance(answer, Outcome):
            return answer
        self.day = after = answer.workday
        self.log.append(codec.dump_entry(answer.entry))
        promised = {name for name, one in after.state.bookings.items() if one.due and one.status == "promised"}
        assert consent or promised & before.carriers.keys() <= after.carriers.keys()
        if self.now is not None and not rewrites_past:
            assert made_by(before, self.now) <= made_by(after, self.now)
            assert made_by(after, self.now - 1) <= made_by(before, self.now)
        for name in before.state.runs.keys() & after.state.runs.keys() if before.published else ():
            old, new = before.run(name), after.run(name)
            assert (
                rewrites_past or not (old.scheduled and new.scheduled) or old.route.shift_start == new.route.shift_start
            )
        return answer

    def served(self, pick):
        return one_of(self.day.carriers, pick)

    @rule(minutes=st.integers(1, 35))
    def time_passes(self, minutes):
        self.now = (OPENS - 10 * MINUTE if self.now is None else self.now) + minutes * MINUTE

    @precondition(lambda self: self.callers)
    @rule(pick=PICK, take_offer=st.booleans())
    def book(self, pick, take_offer):
        legs, before = self.callers.pop(pick % len(self.callers)), self.day
        answer = self.submit(events.Book(legs))
        if not isinstance(answer, Outcome) and answer.offers and take_offer:
            moves = dict(one_of(answer.offers, pick).moves)
            answer = self.submit(events.Book(tuple(shifted(leg, moves.get(leg.trip_id, 0)) for leg in legs)))
            assert isinstance(answer, Outcome), answer
        if isinstance(answer, Outcome):
            assert {leg.trip_id for leg in legs} <= self.day.carriers.keys()
            assert set(self.day.schedule.exceptions) <= set(before.schedule.exceptions) or before.schedule.exceptions
            assert not before.published or len(before.carriers.items() - self.day.carriers.items()) <= MOST_MOVES

    @rule(pick=PICK)
    def cancel(self, pick):
        if name := self.served(pick):
            begun, answer = has_begun(self.day, name, self.day.clock(self.now)), self.submit(events.Cancel(name))
            assert isinstance(answer, Outcome) != begun

    @rule(pick=PICK, minutes=st.integers(-20, 20), force=st.booleans())
    def edit(self, pick, minutes, force):
        if name := self.served(pick):
            self.submit(events.Edit(shifted(self.day.trip(name), minutes * MINUTE), force))

    @rule(pick=PICK, to=PICK, force=st.booleans())
    def move(self, pick, to, force):
        if name := self.served(pick):
            run = one_of([*self.day.state.runs, *self.day.spares, TAXI], to)
            if isinstance(self.submit(events.Move(name, run, force)), Outcome):
                assert self.day.carriers[name] == run

    @rule(pick=PICK, locked=st.booleans())
    def lock(self, pick, locked):
        if (name := self.served(pick)) and not has_begun(self.day, name, self.day.clock(self.now)):
            assert isinstance(self.submit(events.Lock(name) if locked else events.Unlock(name)), Outcome)

    @rule()
    def publish(self):
        assert isinstance(self.submit(events.Publish()), Outcome)

    @rule(everything=st.booleans())
    def search_in_the_background(self, everything):
        search = replanned if everything else improved
        if event := search(self.day, self.now, 0.005, lambda: False):
            assert isinstance(self.submit(event), Outcome)

    @rule(consent=st.booleans())
    def repair(self, consent):
        assert isinstance(self.submit(events.Repair(), consent), Outcome)

    @precondition(lambda self: self.now is not None)
    @rule(pick=PICK, minutes=st.integers(1, 40))
    def late(self, pick, minutes):
        runs = (name for name, run in self.day.state.runs.items() if run.route.shift_end > self.now)
        if run := one_of(runs, pick):
            assert isinstance(self.submit(events.Late(run, minutes * MINUTE)), Outcome)

    @precondition(lambda self: self.now is not None)
    @rule(pick=PICK, absent=st.booleans())
    def report(self, pick, absent):
        last = [
            stop
            for run in self.day.state.runs.values()
            for stop in [s for s in run.route.stops if s.time <= self.now][-1:]
        ]
        if not (stop := one_of(last, pick)) or self.day.run(self.day.carriers[stop.trip_id]).out_of_service:
            return
        if absent and stop.kind == "pickup" and not self.day.state.bookings[stop.trip_id].pickup:
            event = events.NoShow(stop.trip_id)
        else:
            event = events.Done(stop.trip_id, stop.kind, self.now)
        assert isinstance(self.submit(event, rewrites_past=True), Outcome)
        assert apply(self.day, event, self.now, work=WORK).repeated

    @precondition(lambda self: self.now is not None)
    @rule(pick=PICK, at_once=st.booleans(), consent=st.booleans())
    def off_the_road(self, pick, at_once, consent):
        if run := one_of(self.day.state.runs, pick):
            if self.day.run(run).out_of_service:
                assert isinstance(self.submit(events.BackInService(run)), Outcome)
            else:
                event = events.Breakdown(run) if at_once and self.metric else events.OutOfService(run)
                answer = self.submit(event, consent)
                assert isinstance(answer, Outcome) or (answer.cause == "promise" and not consent)
                assert not isinstance(answer, Outcome) or self.day.run(run).out_of_service
                out = set(stranded(self.day, self.now))
                assert not [c for c in getattr(answer, "changes", ()) if c.kind == "dropped" and c.trip_id in out]

    @invariant()
    def the_checker_passes_and_locks_hold(self):
        assert self.day.faults() == []
        assert all(
            self.day.carriers.get(n, one.lock) == one.lock for n, one in self.day.state.bookings.items() if one.lock
        )

    def teardown(self):
        state = DayState()
        for entry in getattr(self, "log", ()):
            state = replayed(state, codec.load_entry(entry))
        assert not hasattr(self, "day") or codec.dump_state(state) == codec.dump_state(replace(self.day.state))


TestLiveDay = LiveDay.TestCase
TestLiveDay.settings = settings(
    max_examples=int(os.environ.get("JRTJAX_SEQUENCES", 25)),
    stateful_step_count=25,
    derandomize=True,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)
