"""What a scheduler does by hand: place a trip, free it again, or cancel it."""

from dataclasses import replace

from jrtjax.problem.messages import shown
from jrtjax.problem.trips import linked_legs
from jrtjax.server.errors import NotFound, Refused
from jrtjax.server.scheduling.booking import tied_to
from jrtjax.server.scheduling.dispatch import replanned
from jrtjax.server.scheduling.fitting import Fitting, Patience
from jrtjax.server.scheduling.refusals import require_suited, rule_in_the_way
from jrtjax.server.scheduling.runs import runs_of
from jrtjax.server.scheduling.workday import TAXI, Workday, without


def placed(workday: Workday, name: str, run: str, patience: Patience) -> Workday:
    """The trip is put on the run, or in a taxi, and locked there. Legs that stay with one vehicle move together."""
    _require_booked(workday, name)
    if run != TAXI and run not in runs_of(workday):
        raise NotFound(f"there is no run {shown(run)} that could take a trip")
    legs = _linked_with(workday, name)
    locked = workday.changed(locks=workday.state.locks | dict.fromkeys(legs, run))
    if workday.carriers.get(name) == run:
        return locked
    _require_not_begun(workday, legs)
    require_suited(workday, name, legs, run)
    wanted = workday.carriers.keys() | tied_to(workday, legs)
    if workday.state.now is not None:
        new = replanned(locked, patience()).workday
        if new.carriers.keys() >= wanted and new.carriers[name] == run:
            return new
    elif (fitting := Fitting(locked, wanted)).fits:
        return fitting.result()
    raise rule_in_the_way(locked, name, wanted)


def freed(workday: Workday, name: str) -> Workday:
    _require_booked(workday, name)
    legs = _linked_with(workday, name)
    return workday.changed(locks={other: run for other, run in workday.state.locks.items() if other not in legs})


def cancelled(workday: Workday, name: str, patience: Patience) -> Workday:
    """The rider's other trips stay."""
    _require_booked(workday, name)
    _require_not_begun(workday, {name})
    state, trips = workday.state, workday.state.trips
    trips = replace(
        trips,
        items=tuple(trip for trip in trips if trip.trip_id != name),
        will_call=tuple(trip for trip in trips.will_call if trip.trip_id != name),
    )
    locks = {other: run for other, run in state.locks.items() if other != name}
    rest = workday.with_trips(trips).changed(promised=state.promised - {name}, locks=locks)
    if state.now is not None:
        return replanned(rest, patience()).workday
    fitting = Fitting(rest, workday.carriers.keys() - {name})
    if fitting.make_room(patience):
        return fitting.result()
    # Without its stops a van may wait too long with others aboard. That shows as a fault, and nobody is dropped.
    return rest.changed(schedule=without(rest.state.schedule, [name]))


def _require_booked(workday: Workday, name: str) -> None:
    if name not in workday.booked:
        raise NotFound(f"there is no trip {shown(name)} on this day")


def _require_not_begun(workday: Workday, names: set[str]) -> None:
    now = workday.state.now
    for route in workday.state.schedule.routes if now is not None else ():
        for stop in route.stops:
            if stop.trip_id in names and stop.time <= (now or 0):
                raise Refused(f"{stop.trip_id} has begun. If its rider did not come, mark a no-show.", rule="begun")


def _linked_with(workday: Workday, name: str) -> set[str]:
    trips, chains = workday.state.trips, {name: {name}}
    for leg, later in linked_legs(trips):
        chain = chains.setdefault(trips[leg].trip_id, {trips[leg].trip_id})
        chain.add(trips[later].trip_id)
        chains[trips[later].trip_id] = chain
    return chains[name]
