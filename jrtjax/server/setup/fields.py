"""The keys of the service file that the set-up form can set, and their labels."""

from dataclasses import dataclass, field
from typing import Literal

from jrtjax.problem.bookings import BARE_TIMES, DATE_ORDERS

Key = tuple[str | int, ...]
# A place is "latitude, longitude". Words are divided by commas. Only headers are a list.
Kind = Literal["number", "text", "time", "choice", "place", "words", "headers", "code", "time zone", "map"]
Value = str | list[str]


@dataclass(frozen=True)
class Field:
    """`choices` maps each value to the text shown for it. A blank `value` means that the file lacks the key."""

    key: Key
    label: str
    kind: Kind = "number"
    choices: dict[str, str] = field(default_factory=dict)
    required: bool = False
    value: Value = ""


@dataclass(frozen=True)
class Section:
    """With `rows_key` it stands for an array of tables: `fields` describe one row, and `rows` hold the values."""

    title: str
    note: str
    fields: tuple[Field, ...]
    rows_key: Key = ()
    row_name: str = ""
    rows: tuple[tuple[Value, ...], ...] = ()


def _field(
    key: str, label: str, kind: Kind = "number", choices: dict[str, str] | None = None, required: bool = False
) -> Field:
    return Field(tuple(key.split(".")), label, "choice" if choices else kind, choices or {}, required)


def _numbers(table: str, **labels: str) -> list[Field]:
    return [_field(f"{table}.{key}", label) for key, label in labels.items()]


_YES_OR_NO = {"true": "Yes", "false": "No"}

# The first section is all that a new desk must be told.
SECTIONS = (
    Section(
        "The essentials",
        "A run is one driver's shift. A van that goes out twice makes two runs.",
        (
            _field("depot", "Depot, as latitude, longitude", "place"),
            _field("bookings.time_zone", "Time zone", "time zone"),
            *_numbers("fleet", vehicles="Runs a day", max_at_once="Vans owned, if fewer"),
            *_numbers("fleet", seats="Seats in a van", wheelchairs="Wheelchair places in a van"),
            _field("shifts.earliest_start", "First pull-out", "time"),
            _field("shifts.latest_end", "Last pull-in", "time"),
        ),
    ),
    Section(
        "Map and driving times",
        "A map gives road times and finds addresses. Without one, drives are lengthened straight lines.",
        (
            _field("travel.map", "Map", "map"),
            *_numbers("travel", speed_kmh="Speed without a map, km/h", road_factor="Road length over straight line"),
        ),
    ),
    Section(
        "Units and manifests",
        "Printed columns are those of your export that drivers need, such as the rider's name and phone.",
        (
            _field("display.clock", "Times", choices={"24": "24-hour: 16:30", "12": "12-hour: 4:30 PM"}),
            _field("travel.distance_unit", "Distances", choices={"km": "Kilometres", "miles": "Miles"}),
            _field("bookings.printed", "Printed columns", "headers"),
        ),
    ),
    Section(
        "Vehicle types",
        "For a mixed fleet. Their runs replace the runs a day, and a blank takes the value under the essentials.",
        (
            _field("name", "Name", "text", required=True),
            _field("count", "Runs a day", required=True),
            _field("seats", "Seats"),
            _field("wheelchairs", "Wheelchair places"),
            _field("features", "Features, such as lift", "words"),
        ),
        ("vehicle_types",),
        "Vehicle type",
    ),
    Section(
        "Roster",
        "Named runs with fixed hours. They come on top of the runs a day: clear that for the roster alone.",
        (
            _field("name", "Name", "text", required=True),
            _field("start", "Pull-out", "time"),
            _field("end", "Pull-in", "time"),
            _field("vehicle_type", "Vehicle type", "text"),
        ),
        ("runs",),
        "Run",
    ),
    Section(
        "Shifts and breaks",
        "Leave the break blank if drivers take none. It starts some hours into the shift, or else at a clock time.",
        (
            *_numbers("shifts", max_hours="Longest shift, hours", step_minutes="Minutes between pull-outs"),
            *_numbers("breaks", minutes="Break, minutes", earliest_after_hours="Earliest break, hours into the shift"),
            *_numbers("breaks", latest_after_hours="Latest break, hours into the shift"),
            _field("breaks.earliest_start", "Earliest break, by the clock", "time"),
            _field("breaks.latest_start", "Latest break, by the clock", "time"),
        ),
    ),
    Section(
        "Riders' time",
        "All in minutes. The windows are made around the time that a rider asks for.",
        (
            *_numbers("trips", dwell_minutes="Time at each stop", max_ride_minutes="Longest ride"),
            *_numbers("trips", max_idle_aboard_minutes="Longest wait with a rider aboard"),
            *_numbers(
                "windows",
                pickup_before_minutes="Window before a pickup time",
                pickup_after_minutes="Window after a pickup time",
                appointment_earliest_minutes="Most before an appointment",
                appointment_latest_minutes="Least before an appointment",
                detour_minutes="Allowed beyond a direct ride",
            ),
        ),
    ),
    Section(
        "Costs and taxis",
        "With any of these, the cheapest of the fullest schedules is sought. Without a fare, no trip goes by taxi.",
        (
            *_numbers("costs", per_shift="Cost of a run", per_hour="Cost of a paid hour"),
            *_numbers("costs", min_paid_hours="Least paid hours", per_driving_hour="Cost of an hour's driving"),
            *_numbers("overflow", per_trip="Taxi fare for a trip", per_driving_hour="Taxi fare for an hour"),
            *_numbers("overflow", max_trips="Most taxi trips a day"),
            _field("overflow.wheelchairs", "Taxis take wheelchairs", choices=_YES_OR_NO),
        ),
    ),
    Section(
        "Rush hours",
        "With a factor of 1.25, a drive takes a quarter longer.",
        (
            _field("start", "From", "time", required=True),
            _field("end", "Until", "time", required=True),
            _field("factor", "Factor", required=True),
        ),
        ("travel", "periods"),
        "Rush hour",
    ),
    Section(
        "Delays",
        "With these, schedules leave room for delays. A spread of 0.25 is a standard deviation of a quarter.",
        (
            *_numbers("delays", drive="Spread of driving times", dwell="Spread of boarding times"),
            *_numbers("delays", on_time="Share of stops on time, such as 0.98"),
        ),
    ),
    Section(
        "Reading exports",
        "Needed only if an import asks for them.",
        (
            _field("bookings.ignored", "Columns that hold no mobility aid, though they seem to", "headers"),
            _field("bookings.date_order", "Order of dates", choices={name: name for name in DATE_ORDERS}),
            _field("bookings.bare_times", "Times without a colon", choices={name: name for name in BARE_TIMES}),
        ),
    ),
)
