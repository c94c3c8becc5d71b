"""How far each route has got: as written, but for the real times, delays and no-shows that are reported."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from jrtjax.operations.replan.driving import Driving, Position, breaks_before, with_breaks
from jrtjax.operations.replan.news import News
from jrtjax.problem.errors import require
from jrtjax.problem.schedule import Break, Hold, Route, Stop
from jrtjax.problem.service import VehicleType

_Times = Mapping[tuple[str, str], int]


@dataclass(frozen=True)
class RouteProgress:
    """The route begins with the stops `made` and the `rests` begun, at their real times. The others are as written."""

    route: Route
    kind: VehicleType
    made: tuple[Stop, ...]
    rests: tuple[Break, ...]
    hold: Hold | None

    @property
    def ahead(self) -> tuple[Stop, ...]:
        return self.route.stops[len(self.made) :]

    @property
    def breaks_ahead(self) -> tuple[Break, ...]:
        return self.route.breaks[len(self.rests) :]

    @property
    def held(self) -> Hold | None:
        """A hold lapses with the first stop that is made after it."""
        return self.hold if self.hold and all(stop.time <= self.hold.until for stop in self.made) else None

    def position(self, driving: Driving) -> Position:
        made = [stop for stop in self.made if stop.trip_id in driving.trips]
        at = driving.after(made[-1]) if made else Position(self.kind.depot, self.route.shift_start)
        if hold := self.held:
            absent = driving.trips.get(hold.trip_id)
            at = (Position(absent.pickup, at.free, driving.rules.door) if absent else at).until(hold.until)
        return at.until(self.rests[-1].end) if self.rests else at

    def advanced(self, stops: Sequence[Stop], rests: Sequence[Break]) -> "RouteProgress":
        """With its next stops and breaks made at these times."""
        made, rests = (*self.made, *stops), (*self.rests, *rests)
        route = replace(self.route, stops=made + self.route.stops[len(made) :])
        return replace(self, route=with_breaks(route, rests + route.breaks[len(rests) :]), made=made, rests=rests)


def progress_of(route: Route, kind: VehicleType, hold: Hold | None, driving: Driving, news: News) -> RouteProgress:
    done, expected = _times(route, news.done), _times(route, news.expected)
    overdue = [number for number, stop in enumerate(route.stops) if _key(stop) in expected]
    count = max((number for number, stop in enumerate(route.stops, 1) if stop.time <= news.now), default=0)
    made = route.stops[: min([count, *overdue])]
    passed = route.breaks if len(made) == len(route.stops) else breaks_before(route.stops[len(made)], route.breaks)
    rests = tuple(rest for rest in passed if rest.start <= news.now or (hold and rest.end <= hold.until))
    progress = RouteProgress(route, kind, made, rests, hold)
    if not done.items() <= _times(route, made).items():
        progress = _carried_on(_with_real_times(progress, done), driving, news.now, expected)
        # A time that is put right afterwards does not end a delay that has been reported since.
        if hold and hold.until > news.now and done.keys() <= set(map(_key, made)):
            progress = replace(progress, hold=hold)
    progress = _with_no_shows(progress, driving, news)
    if expected or route.vehicle in news.late:
        progress = _held_up(progress, driving, news.late.get(route.vehicle, 0), expected)
    return progress


def _key(stop: Stop) -> tuple[str, str]:
    return stop.trip_id, stop.kind


def _times(route: Route, reported: Sequence[Stop]) -> _Times:
    own = set(map(_key, route.stops)) if reported else set()
    return {_key(stop): stop.time for stop in reported if _key(stop) in own}


def _with_real_times(progress: RouteProgress, done: _Times) -> RouteProgress:
    """As far as the last stop that is done. It goes ahead of any that were due before it and are not yet made."""
    route = progress.route
    last = max(number for number, stop in enumerate(route.stops) if _key(stop) in done)
    written = [stop for stop in route.stops[: last + 1] if _key(stop) in done or stop in progress.made]
    made = _in_order(written, done)
    for number, stop in enumerate(made):
        boarded = stop.kind == "pickup" or any(other.trip_id == stop.trip_id for other in made[:number])
        require(boarded, f"done: {stop.trip_id} is dropped off before it is picked up; give its pickup's time too")
    # A stop that was made during a break cut it short.
    begun = [rest for rest in breaks_before(written[-1], route.breaks) if rest.start < made[-1].time]
    rests = [Break(rest.start, min(rest.end, *(s.time for s in made if s.time > rest.start))) for rest in begun]
    stops = (*made, *(stop for stop in route.stops if stop not in written))
    route = replace(route, shift_start=min(route.shift_start, made[0].time), stops=stops)
    return RouteProgress(route, progress.kind, (), (), Hold(route.vehicle, made[-1].time)).advanced(made, rests)


def _in_order(stops: Sequence[Stop], done: _Times) -> list[Stop]:
    """By their real times. One with none was made as written, as far as the stops done before and after it allow."""
    times = [done.get(_key(stop), stop.time) for stop in stops]
    for number, stop in enumerate(stops):
        if _key(stop) not in done:
            following = min(done[_key(other)] for other in stops[number:] if _key(other) in done)
            times[number] = min(max(times[: number + 1]), following)
    return sorted((replace(stop, time=time) for stop, time in zip(stops, times, strict=True)), key=lambda s: s.time)


def _carried_on(progress: RouteProgress, driving: Driving, now: int, expected: _Times) -> RouteProgress:
    """The stops that follow are made as soon after their written times as the vehicle can be there."""
    for stop in progress.ahead:
        (made,), rests, _ = driving.pushed(progress.position(driving), [stop], progress.breaks_ahead)
        if made.time > now or _key(stop) in expected:
            return progress.advanced((), [rest for rest in rests if rest.start <= now])
        progress = progress.advanced([made], rests)
    last = driving.rested(progress.position(driving), progress.breaks_ahead)
    return progress.advanced((), [rest for rest in last if rest.start <= now])


def _with_no_shows(progress: RouteProgress, driving: Driving, news: News) -> RouteProgress:
    """A vehicle that has been to such a pickup, or is about to get there, goes on from that place."""
    reached = list(progress.made)
    for stop in progress.ahead[:1]:
        (due,), _, _ = driving.pushed(progress.position(driving), [stop], ())
        (leaving_now,), _, _ = driving.pushed(progress.position(driving).until(news.now), [replace(stop, time=0)], ())
        reached += [due] if leaving_now.time >= due.time else []
    absent = [s for s in reached if s.kind == "pickup" and s.trip_id in news.no_show and s.trip_id in driving.trips]
    if absent:
        leaves = max(absent[-1].time, min(news.now, driving.after(absent[-1]).free))
        progress = replace(progress, hold=Hold(progress.route.vehicle, leaves, absent[-1].trip_id))
    stops = tuple(stop for stop in progress.route.stops if stop.trip_id not in news.no_show)
    made = tuple(stop for stop in progress.made if stop.trip_id not in news.no_show)
    return replace(progress, route=replace(progress.route, stops=stops), made=made)


def _held_up(progress: RouteProgress, driving: Driving, late: int, expected: _Times) -> RouteProgress:
    """The vehicle reaches its next stop, or else its depot, later than written. A break before that stays."""
    ahead = [stop for stop in progress.ahead if stop.trip_id in driving.trips]
    delay = max([late, *(expected[_key(stop)] - stop.time for stop in ahead if _key(stop) in expected)])
    place, due = (
        (driving.place(ahead[0]), ahead[0].time) if ahead else (progress.kind.last_depot, progress.route.shift_end)
    )
    first = breaks_before(ahead[0], progress.breaks_ahead) if ahead else progress.breaks_ahead
    progress = progress.advanced((), driving.rested(progress.position(driving), first))
    at = progress.position(driving)
    until = max(at.free, driving.leaving(at, place, due + delay))
    return replace(progress, hold=Hold(progress.route.vehicle, until, progress.held.trip_id if progress.held else ""))
