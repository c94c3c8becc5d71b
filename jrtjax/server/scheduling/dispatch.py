"""A day that is under way, in which the past stays as it was."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from jrtjax.api.replan import replan
from jrtjax.operations.replan.changes import Change
from jrtjax.problem.clock import format_clock
from jrtjax.problem.errors import require
from jrtjax.problem.schedule import StopKind
from jrtjax.problem.will_call import with_calls
from jrtjax.server.scheduling.locks import Locked
from jrtjax.server.scheduling.workday import Workday

# Re-planning spends some of its limit on setting up, however many callers wait.
LEAST_SECONDS = 0.05
PROPOSING_SECONDS = 1.5


@dataclass(frozen=True)
class News:
    """The fields are arguments of `replan`."""

    done: Sequence[tuple[str, StopKind, int]] = ()
    no_show: Sequence[str] = ()
    late: Mapping[str, int] = field(default_factory=dict)
    out_of_service: Sequence[str] = ()
    ready: Mapping[str, int] = field(default_factory=dict)

    def in_words(self) -> Iterator[str]:
        for name, kind, time in self.done:
            yield f"{name} was {'picked up' if kind == 'pickup' else 'dropped off'} at {_minute(time)}"
        yield from (f"{name} is a no-show" for name in self.no_show)
        yield from (f"run {run} is {minutes} min late" for run, minutes in self.late.items())
        yield from (f"run {run} is out of service" for run in self.out_of_service)
        yield from (f"{name} is ready at {_minute(time)}" for name, time in self.ready.items())


@dataclass(frozen=True)
class Proposal:
    workday: Workday
    summary: str
    changes: tuple[Change, ...]
    broken_promises: tuple[str, ...]
    faults: tuple[str, ...]


def proposed(workday: Workday, now: int, news: News) -> Proposal:
    last = workday.state.now or 0
    # A dispatcher's clock has no seconds.
    require(now > last - 60, f"the day has reached {_minute(last)} already. To go back, undo the last change.")
    require(workday.booked, "this day has no trips")
    return replanned(workday.changed(now=max(now, last)), PROPOSING_SECONDS, news)


def replanned(workday: Workday, seconds: float, news: News | None = None) -> Proposal:
    """From `workday.state.now` on."""
    state, now, news = workday.state, workday.state.now or 0, news or News()
    # A lock cannot hold a rider on a van that has left the road.
    locks = {name: run for name, run in state.locks.items() if run not in news.out_of_service}
    locked, limit = Locked(workday.changed(locks=locks)), max(LEAST_SECONDS, seconds)
    plan = locked.trips, locked.service, locked.schedule
    result = replan(*plan, now=now, travel=workday.travel, time_limit=limit, **vars(news))
    new = workday.changed(
        trips=with_calls(state.trips, result.schedule.calls, workday.agency, workday.travel),
        schedule=locked.restored(result.schedule),
        locks=locks,
        done=state.done | {(name, kind) for name, kind, _ in news.done},
    )
    summary = f"At {_minute(now)}: {'; '.join(news.in_words()) or 'no news'}"
    return Proposal(new, summary, result.changes, result.broken_promises, tuple(map(str, result.faults)))


def _minute(time: int) -> str:
    return format_clock(time)[:-3]
