"""A live day on one road, where `trip("a", 10, 20, ...)` starts ten minutes from the depot and takes ten."""

from jrtjax.api.workday import open_workday
from jrtjax.operations import events
from jrtjax.operations.apply import Outcome, Refusal, apply
from jrtjax.problem.clock import format_clock, parse_clock


class Desk:
    """Applies events, keeps their log, and has the checker judge the day after each."""

    def __init__(self, service, *callers, **options):
        self.day, self.log = open_workday(service, **options), []
        for caller in callers:
            self.does(events.Book(caller if isinstance(caller, tuple) else (caller,)))

    def tries(self, event, now=None, **options):
        return apply(self.day, event, now and parse_clock(now), **{"work": 0.005} | options)

    def does(self, event, now=None, **options):
        outcome = self.tries(event, now, **options)
        assert isinstance(outcome, Outcome), outcome
        self.day = outcome.workday
        self.log.append(outcome.entry)
        assert self.day.faults() == []
        return outcome

    def refuses(self, event, now=None, **options):
        refusal = self.tries(event, now, **options)
        assert isinstance(refusal, Refusal), refusal.summary
        return refusal

    def stops(self, run):
        signs = {"pickup": "+", "dropoff": "-"}
        return [f"{signs[s.kind]}{s.trip_id} {format_clock(s.time)[:5]}" for s in self.day.run(run).route.stops]

    @property
    def exceptions(self):
        return {(one.rule, one.trip_id or one.vehicle): one.minutes for one in self.day.schedule.exceptions}
