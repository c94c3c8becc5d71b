"""schedule.json: written one stop to a line so that it can be edited by hand, and read back after such edits."""

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from jrtjax.files.json_fields import Fields, load_json
from jrtjax.problem.clock import format_clock
from jrtjax.problem.errors import InputError, require
from jrtjax.problem.schedule import (
    Break,
    Hold,
    Offer,
    Route,
    RuleException,
    Schedule,
    Stop,
    StopKind,
    Transfer,
    Unserved,
)
from jrtjax.problem.trips import Place

FORMAT_VERSION = 1

_SCHEDULE_KEYS = (
    "format_version",
    "served",
    "upper_bound",
    "cost",
    "time_scale",
    "operating_cost",
    "cost_lower_bound",
    "overflow",
    "awaiting_call",
    "calls",
    "out_of_service",
    "holds",
    "transfers",
    "exceptions",
    "expected_on_time",
    "revision",
    "routes",
    "unserved",
)
_ROUTE_KEYS = ("vehicle", "vehicle_type", "van", "shift_start", "shift_end", "break", "later_breaks", "stops")
_STOP_KEYS = ("trip_id", "kind", "time")
_EXCEPTION_KEYS = ("trip_id", "vehicle", "rule", "minutes")
_KINDS: dict[str, StopKind] = {"pickup": "pickup", "dropoff": "dropoff"}
_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def schedule_json(schedule: Schedule) -> str:
    head = {"format_version": FORMAT_VERSION, "served": int(schedule.served), "upper_bound": int(schedule.upper_bound)}
    off_road = [{"vehicle": name, "vehicle_type": kind} for name, kind in schedule.out_of_service]
    optional = {
        "revision": schedule.revision,
        "expected_on_time": schedule.expected_on_time,
        "cost": schedule.cost,
        "time_scale": schedule.time_scale,
        "operating_cost": schedule.operating_cost,
        "cost_lower_bound": schedule.cost_lower_bound,
        "overflow": schedule.overflow if schedule.overflow or schedule.operating_cost is not None else None,
        "awaiting_call": schedule.awaiting_call or None,
        "calls": [{"trip_id": name, "time": format_clock(time)} for name, time in schedule.calls] or None,
        "out_of_service": off_road or None,
        "holds": list(map(_hold_object, schedule.holds)) or None,
        "transfers": list(map(_transfer_object, schedule.transfers)) or None,
    }
    members = [f'"{key}": {_encode(value)}' for key, value in (head | optional).items() if value is not None]
    if schedule.exceptions:
        exceptions = [_encode(_exception_object(exception)) for exception in schedule.exceptions]
        members.append('"exceptions": ' + _lines(exceptions, depth=1))
    members.append('"routes": ' + _lines([_route_json(route) for route in schedule.routes], depth=1))
    members.append('"unserved": ' + _lines([_encode(_unserved_object(left)) for left in schedule.unserved], depth=1))
    return _lines(members, depth=0, brackets="{}") + "\n"


def _lines(items: list[str], depth: int, brackets: str = "[]") -> str:
    if not items:
        return brackets
    indent = "\n" + "  " * depth
    return f"{brackets[0]}{indent}  " + f",{indent}  ".join(items) + indent + brackets[1]


def _route_json(route: Route) -> str:
    head: dict[str, object] = {
        "vehicle": route.vehicle,
        "vehicle_type": route.vehicle_type,
        "van": route.van,
        "shift_start": format_clock(route.shift_start),
        "shift_end": format_clock(route.shift_end),
    }
    if breaks := list(map(_break_object, route.breaks)):
        head |= {"break": breaks[0], "later_breaks": breaks[1:]}
    members = [f'"{key}": {_encode(value)}' for key, value in head.items() if value]
    members.append('"stops": ' + _lines([_stop_json(stop) for stop in route.stops], depth=3))
    return _lines(members, depth=2, brackets="{}")


def _stop_json(stop: Stop) -> str:
    """Encoding each of a city's stops as an object would take twice as long."""
    return f'{{"trip_id": {_encode(stop.trip_id)}, "kind": "{stop.kind}", "time": "{format_clock(stop.time)}"}}'


def _break_object(taken: Break) -> dict[str, object]:
    where = {"at_next_stop": True} if taken.at_next_stop else {}
    return {"start": format_clock(taken.start), "end": format_clock(taken.end), **where}


def _transfer_object(transfer: Transfer) -> dict[str, object]:
    return {**asdict(transfer), "time": format_clock(transfer.time)}


def _exception_object(exception: RuleException) -> dict[str, object]:
    return {key: value for key in _EXCEPTION_KEYS if (value := getattr(exception, key)) != ""}


def _hold_object(hold: Hold) -> dict[str, str]:
    members = {"vehicle": hold.vehicle, "until": format_clock(hold.until), "trip_id": hold.trip_id}
    return {key: value for key, value in members.items() if value}


def _unserved_object(left: Unserved) -> dict[str, Any]:
    offers = [
        {
            "moves": [{"trip_id": trip_id, "seconds": int(seconds)} for trip_id, seconds in offer.moves],
            "stops": [
                {"vehicle": vehicle, "trip_id": stop.trip_id, "kind": stop.kind, "time": format_clock(stop.time)}
                for vehicle, stop in offer.stops
            ],
            **({"joint": True} if offer.joint else {}),
        }
        for offer in left.offers
    ]
    optional = {key: value for key, value in (("cause", left.cause), ("offers", offers)) if value}
    return {"trip_id": left.trip_id, "reason": left.reason, **optional}


def read_schedule(path: str | os.PathLike[str]) -> Schedule:
    """The schedule in a file, or in the schedule.json of a folder, as it stands: nothing is checked against the rules.

    Only `routes` is required. Without `served` the trips carried are counted; without `upper_bound`, every trip named.
    """
    file = Path(path) / "schedule.json" if Path(path).is_dir() else Path(path)
    document = Fields(load_json(file), str(file))
    _require_known_version(document)
    document.refuse_misspellings(_SCHEDULE_KEYS)
    routes = tuple(map(_read_route, document.objects("routes", "route", required=True)))
    unserved = tuple(map(_read_unserved, document.objects("unserved", "unserved entry")))
    overflow = document.texts("overflow")
    carried = len({stop.trip_id for route in routes for stop in route.stops if stop.kind == "pickup"}.union(overflow))
    served = document.whole("served", carried)
    return Schedule(
        routes=routes,
        unserved=unserved,
        served=served,
        upper_bound=document.whole("upper_bound", max(served, carried) + len(unserved)),
        cost=document.number("cost") if "cost" in document else None,
        time_scale=document.whole("time_scale") if "time_scale" in document else None,
        out_of_service=tuple(
            (vehicle.text("vehicle"), vehicle.text("vehicle_type", ""))
            for vehicle in document.objects("out_of_service", "vehicle out of service")
        ),
        overflow=overflow,
        operating_cost=document.number("operating_cost") if "operating_cost" in document else None,
        cost_lower_bound=document.number("cost_lower_bound") if "cost_lower_bound" in document else None,
        awaiting_call=document.texts("awaiting_call"),
        calls=tuple((call.text("trip_id"), call.clock("time")) for call in document.objects("calls", "call")),
        holds=tuple(
            Hold(hold.text("vehicle"), hold.clock("until"), hold.text("trip_id", ""))
            for hold in document.objects("holds", "hold")
        ),
        transfers=tuple(map(_read_transfer, document.objects("transfers", "transfer"))),
        exceptions=tuple(map(_read_exception, document.objects("exceptions", "exception"))),
        expected_on_time=document.number("expected_on_time") if "expected_on_time" in document else None,
        revision=document.whole("revision") if "revision" in document else None,
    )


def _read_transfer(transfer: Fields) -> Transfer:
    at = transfer.child("place")
    place = Place(at.number("lat", 0), at.number("lon", 0), at.text("key", ""))
    return Transfer(transfer.text("trip_id"), transfer.text("vehicle"), place, transfer.clock("time"))


def _read_exception(exception: Fields) -> RuleException:
    exception.refuse_misspellings(_EXCEPTION_KEYS)
    trip_id, vehicle = exception.text("trip_id", ""), exception.text("vehicle", "")
    require(trip_id or vehicle, f'{exception.where}: it needs a "trip_id" or a "vehicle"')
    if (minutes := exception.number("minutes", 0)) < 0:
        raise exception.fault("minutes", "0 or more")
    return RuleException(exception.text("rule"), int(minutes) if minutes.is_integer() else minutes, trip_id, vehicle)


def _require_known_version(document: Fields) -> None:
    version = document.whole("format_version", FORMAT_VERSION)
    if version > FORMAT_VERSION:
        raise InputError(
            f"{document.where}: schedule format_version {version} is newer than this jrtjax reads "
            f"({FORMAT_VERSION}); upgrade jrtjax"
        )
    if version < 1:
        raise document.fault("format_version", "1 or more")


def _read_route(route: Fields) -> Route:
    route.refuse_misspellings(_ROUTE_KEYS)
    written = [*([route.child("break")] if "break" in route else []), *route.objects("later_breaks", "later break")]
    breaks = tuple(Break(taken.clock("start"), taken.clock("end"), taken.flag("at_next_stop")) for taken in written)
    return Route(
        shift_start=route.clock("shift_start"),
        shift_end=route.clock("shift_end"),
        stops=tuple(map(_read_stop, route.objects("stops", "stop", required=True))),
        vehicle=route.text("vehicle", ""),
        vehicle_type=route.text("vehicle_type", ""),
        driver_break=breaks[0] if breaks else None,
        later_breaks=breaks[1:],
        van=route.text("van", ""),
    )


def _read_stop(stop: Fields) -> Stop:
    stop.refuse_misspellings(_STOP_KEYS)
    kind = _KINDS.get("".join(filter(str.isalpha, stop.text("kind").lower())))
    if kind is None:
        raise stop.fault("kind", '"pickup" or "dropoff" (a break goes under the route\'s "break")')
    return Stop(stop.text("trip_id"), kind, stop.clock("time"))


def _read_unserved(left: Fields) -> Unserved:
    offers = tuple(map(_read_offer, left.objects("offers", "offer")))
    return Unserved(left.text("trip_id"), left.text("reason", ""), left.text("cause", ""), offers)


def _read_offer(offer: Fields) -> Offer:
    return Offer(
        moves=tuple((move.text("trip_id"), move.whole("seconds")) for move in offer.objects("moves", "move")),
        stops=tuple((stop.text("vehicle"), _read_stop(stop)) for stop in offer.objects("stops", "stop")),
        joint=offer.flag("joint"),
    )
