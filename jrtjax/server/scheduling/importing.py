"""An export's trips join a day. They are not promises: they wait for a solve, which may leave some out."""

from dataclasses import replace

from jrtjax.problem.messages import refuse
from jrtjax.problem.schedule import Unserved
from jrtjax.problem.trips import Trips
from jrtjax.server.errors import Refused
from jrtjax.server.scheduling.booking import tied_to, with_request
from jrtjax.server.scheduling.fitting import Fitting, Patience
from jrtjax.server.scheduling.workday import UNPLANNED, Workday, without


def imported(workday: Workday, export: Trips, patience: Patience) -> Workday:
    """A row replaces the trip that has its id, and one that is called off or bad takes that trip away."""
    if workday.state.now is not None:
        raise Refused("This day is under way. Book new trips one rider at a time.")
    known, rows = workday.booked, {trip.trip_id: trip for trip in (*export, *export.will_call)}
    changed = {name for name, trip in rows.items() if replace(known.get(name, trip), printed=trip.printed) != trip}
    changed |= (known.keys() & {*export.left_out, *(entry.trip_id for entry in export.skipped)}) - rows.keys()
    broken = [f"{name} was promised, and its row differs" for name in sorted(changed & workday.state.promised)]
    refuse("the export", broken, "Cancel such a trip first, or take its row out.")
    locks = {name: run for name, run in workday.state.locks.items() if name not in changed}
    new = with_request(workday.changed(schedule=without(workday.state.schedule, changed), locks=locks), export)
    waiting = [Unserved(t.trip_id, "it is not planned yet", UNPLANNED) for t in export if t.trip_id not in new.carriers]
    new = new.changed(schedule=replace(new.state.schedule, unserved=(*new.state.schedule.unserved, *waiting)))
    # A rider with a new or changed leg is planned afresh, unless something of theirs is promised.
    untied = tied_to(new, set(new.carriers)) - new.carriers.keys()
    riders = {trip.rider_id for trip in new.state.trips if trip.trip_id in untied}
    riders -= {trip.rider_id for trip in new.state.trips if trip.trip_id in new.state.promised}
    kept = {t.trip_id for t in new.state.trips if t.trip_id in new.carriers and t.rider_id not in riders}
    fitting = Fitting(new, tied_to(new, kept))
    if not fitting.make_room(patience):
        raise Refused("The export gives a rider who has a promise another trip, for which there is no room.")
    return fitting.result()
