"""A live day's faults and times as a dispatcher would say them: of riders by name, and of runs."""

import math
import re
from dataclasses import replace

from jrtjax.operations.explain.reasons import offered
from jrtjax.operations.workday import BY_ID, TAXI, Workday
from jrtjax.problem.checker.faults import Fault
from jrtjax.problem.clock import MINUTE, parse_clock, shown_clock
from jrtjax.problem.schedule import Unserved

_SENTENCES = {
    "margin": "{rider} has {time} less in hand than the margin asks for",
    "ride": "{rider} rides {time} longer than the limit",
    "idle": "riders wait aboard {time} longer than the limit, before a stop for {rider}",
    "travel": "a stop for {rider} comes {time} sooner than the planned drive allows",
    "leg_order": "{rider} is picked up {time} before their earlier trip has ended",
    "appointment": "{rider} is picked up {time} before their appointment",
    "rider": "{rider} has one trip served and another not",
    "same_vehicle": "{rider} does not stay with one van",
    "vehicle_waits": "the van does not wait for {rider}",
    "overflow": "{rider} goes by taxi, beyond what the service allows",
    "seats": "there are too few seats once {rider} is aboard",
    "wheelchairs": "there are too few wheelchair places once {rider} is aboard",
    "needs": "the van lacks what {rider} needs",
    "ride_alone": "{rider} must ride alone, and would not",
    "group": "{rider} is aboard with riders of another group",
    "break": "{rider} is aboard during the driver's break",
}


def breach_in_words(workday: Workday, fault: Fault) -> str:
    """`fault` is one of `workday.breaches`, or of a run that is being considered."""
    words = {"rider": workday.label(fault.trip_id), "time": f"{math.ceil(fault.size / MINUTE)} min"}
    if fault.rule == "window":
        what = "picked up" if fault.message.startswith(f"{fault.trip_id} picked up") else "dropped off"
        sentence = f"{words['rider']} is {what} {words['time']} {fault.message.split()[-1]}"
    elif fault.trip_id and fault.rule in _SENTENCES:
        sentence = _SENTENCES[fault.rule].format(**words)
    else:
        sentence = "it is an extra van, beyond the fleet" if fault.rule == "fleet" else fault.message
    return f"run {fault.vehicle}: {sentence}" if fault.vehicle else sentence


def without_ids(workday: Workday, entry: Unserved) -> Unserved:
    """Where riders go by name, a reason names their other trips by time, and uses the agency's clock."""
    if workday.name_of is BY_ID:
        return entry
    reason = entry.reason.removesuffix(offered(entry.offers)) if entry.offers else entry.reason
    reason = re.sub(r"\b\d\d:\d\d:\d\d\b", lambda time: clock_in_words(workday, parse_clock(time[0])), reason)
    for leg in workday.legs(entry.trip_id):
        name, time = re.escape(leg.trip_id), clock_in_words(workday, leg.pickup_window.earliest)
        reason = re.sub(rf"(?<=[,(] ){name}(?=[,;)]|$)|(?<=\(){name}(?=,)", f"from {time}", reason)
        reason = re.sub(rf"(?<= ){name}(?= cannot end| must start)", f"the trip from {time}", reason)
    times = (
        " and ".join(clock_in_words(workday, s.time) for _, s in o.stops if s.kind == "pickup") for o in entry.offers
    )
    return replace(
        entry, reason=reason + ("; there is room to pick up at " + ", or at ".join(times)) * bool(entry.offers)
    )


def clock_in_words(workday: Workday, time: int) -> str:
    return shown_clock(time, workday.service.clock_hours)


def carrier_in_words(run: str) -> str:
    return "by taxi" if run == TAXI else f"on run {run}"
