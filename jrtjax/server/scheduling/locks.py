"""Locks in the solver's own terms: a run that has any is a vehicle type of its own, which its locked trips need."""

from dataclasses import replace

from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import VehicleType
from jrtjax.server.scheduling.runs import named_after, runs_of
from jrtjax.server.scheduling.workday import TAXI, Workday


class Locked:
    """`trips`, `service` and `schedule` are the day's, as the solver must see them."""

    def __init__(self, workday: Workday) -> None:
        state, service = workday.state, workday.service
        runs = runs_of(workday)
        self._kinds = {run: runs[run] for run in sorted(set(state.locks.values())) if run in runs}
        own = {run: _own_type(run, kind) for run, kind in self._kinds.items()}
        self._run_of = {kind.name: kind.name for kind in service.vehicle_types if kind.named_run}
        self._run_of |= {kind.name: run for run, kind in own.items()}

        taken = list(self._kinds.values())
        rest = [replace(kind, count=max(0, kind.count - taken.count(kind))) for kind in service.vehicle_types]
        taxis = service.overflow and replace(service.overflow, features=(*service.overflow.features, TAXI))
        self.service = replace(service, vehicle_types=(*rest, *own.values()), overflow=taxis)

        need = {run: kind.name for run, kind in own.items()} | ({TAXI: TAXI} if taxis else {})
        needs = {name: need[run] for name, run in state.locks.items() if run in need}
        items = [replace(t, needs=(*t.needs, needs[t.trip_id])) if t.trip_id in needs else t for t in state.trips]
        self.trips = replace(state.trips, items=tuple(items))
        self.schedule = _retyped(state.schedule, own)

    def named(self, schedule: Schedule) -> Schedule:
        """A new schedule from the solver, in the desk's terms."""
        return self.restored(named_after(self.schedule, schedule, self._run_of))

    def restored(self, schedule: Schedule) -> Schedule:
        """The same for one whose runs have kept their names."""
        return _retyped(schedule, self._kinds)


def _own_type(run: str, kind: VehicleType) -> VehicleType:
    return replace(
        kind, name=f"{kind.name} (run {run})", count=1, features=(*kind.features, kind.name), named_run=False
    )


def _retyped(schedule: Schedule, kinds: dict[str, VehicleType]) -> Schedule:
    routes = [replace(r, vehicle_type=kinds[r.vehicle].name) if r.vehicle in kinds else r for r in schedule.routes]
    return replace(schedule, routes=tuple(routes))
