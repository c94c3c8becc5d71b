"""A feed's flexible routes, and where and when a choice of them runs."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

from jrtjax.files.gtfs.archive import Archive
from jrtjax.files.gtfs.service_dates import ServiceDates
from jrtjax.files.gtfs.zones import Geometry, largest, read_zones, united
from jrtjax.problem.clock import parse_clock
from jrtjax.problem.errors import require
from jrtjax.problem.messages import shown

# The spans of a day's service, in seconds. None: there is no service. Empty: there is, at hours that are not stated.
Hours = tuple[tuple[int, int], ...] | None
_WINDOW = "start_pickup_drop_off_window", "end_pickup_drop_off_window"
_YEAR = datetime.timedelta(days=365)


@dataclass
class FlexRoute:
    """A route with `fixed_stops` is a bus line that deviates on request. `windows` are by service id."""

    route_id: str
    name: str
    fixed_stops: bool = False
    serves_stop_groups: bool = False
    zones: set[str] = field(default_factory=set)
    windows: dict[str, set[tuple[int, int]]] = field(default_factory=dict)

    @property
    def has_hours(self) -> bool:
        return any(self.windows.values())


@dataclass(frozen=True)
class SpecialDate:
    """A date whose hours differ from those of its weekday. On a `holiday`, the feed withdraws a regular service."""

    date: datetime.date
    name: str
    holiday: bool
    hours: Hours


@dataclass(frozen=True)
class FlexService:
    """`week` begins on Monday. `area` is None if the routes have no zones. `notes` say what was assumed or left out."""

    area: Geometry | None
    week: tuple[Hours, ...]
    special_dates: tuple[SpecialDate, ...]
    notes: tuple[str, ...]


class FlexFeed:
    def __init__(self, content: bytes) -> None:
        self._archive = Archive(content)
        self._zones = read_zones(self._archive)
        self.routes = self._flexible_routes()
        require(self.routes, "the feed has no flexible route: no line of stop_times.txt has a pickup window")
        self.time_zones = {row.text("agency_timezone") for row in self._archive.rows("agency.txt", optional=True)} - {
            ""
        }

    def _flexible_routes(self) -> list[FlexRoute]:
        """Some feeds lack the dial-a-ride's stop times. A route that has none, and only one trip for each of its
        services, is taken for it, and is given the largest zone that no other route uses.
        """
        routes = {}
        for row in self._archive.rows("routes.txt", "route_id"):
            name = row.text("route_long_name") or row.text("route_short_name") or row.text("route_id")
            routes[row.text("route_id")] = FlexRoute(row.text("route_id"), name)
        trips = {}
        for row in self._archive.rows("trips.txt", "trip_id", "route_id", "service_id"):
            route = row.parsed("route_id", routes.__getitem__, "listed in routes.txt")
            trips[row.text("trip_id")] = route, route.windows.setdefault(row.text("service_id"), set())
        members = self._zone_groups()
        for row in self._archive.rows("stop_times.txt", "trip_id"):
            route, windows = row.parsed("trip_id", trips.__getitem__, "listed in trips.txt")
            # Drafts of the standard spelt "dropoff", and put zones and groups in stop_id.
            columns = _WINDOW if _WINDOW[0] in row.cells else [name.replace("drop_off", "dropoff") for name in _WINDOW]
            place = row.text("location_id") or row.text("location_group_id") or row.text("stop_id")
            if not any(map(row.text, columns)):
                route.fixed_stops = True
                continue
            start, end = (row.parsed(column, parse_clock, "a time such as 08:00:00") for column in columns)
            require(start <= end, f"{row.where}: the window ends before it starts")
            if row.text("location_id"):
                row.parsed("location_id", self._zones.__getitem__, "a zone of locations.geojson")
            zones = {place, *members[place]} & self._zones.keys()
            windows.add((start, end))
            route.zones |= zones
            route.serves_stop_groups |= not zones
        unused = self._zones.keys() - {zone for route in routes.values() for zone in route.zones}
        trip_counts = Counter(route.route_id for route, _ in trips.values())
        for route in routes.values():
            if unused and 0 < len(route.windows) == trip_counts[route.route_id] and not route.has_hours:
                route.zones = set() if route.fixed_stops else {largest(self._zones, unused)}
        return [route for route in routes.values() if route.has_hours or route.zones]

    def _zone_groups(self) -> dict[str, set[str]]:
        members = defaultdict(set)
        for name, group, member in (
            ("location_groups.txt", "location_group_id", "location_id"),
            ("stop_areas.txt", "area_id", "stop_id"),
        ):
            for row in self._archive.rows(name, optional=True):
                members[row.text(group)].add(row.text(member))
        return members

    def dial_a_ride(self) -> list[str]:
        """The ids of the routes without fixed stops or, if there are none, of all flexible routes."""
        on_demand = [route for route in self.routes if not route.fixed_stops]
        return [route.route_id for route in on_demand or self.routes]

    def service(self, route_ids: Collection[str], today: datetime.date) -> FlexService:
        """The union of the routes' zones and hours. A weekday's hours are those that it has most often.

        Dates up to two years ahead are looked at, and a year's worth at least if the feed has that many.
        """
        known = {route.route_id: route for route in self.routes}
        require(route_ids, "choose at least one of the feed's routes")
        for name in route_ids:
            require(name in known, f"the feed has no flexible route with the id {shown(name)}")
        routes = [known[name] for name in route_ids]
        dates = ServiceDates(self._archive, {service for route in routes for service in route.windows})
        last = min(dates.last, today + 2 * _YEAR)
        first = max(dates.first, min(today, last - _YEAR))
        require(first <= last, f"the feed's service begins on {dates.first}, over two years from now")
        days = (first + datetime.timedelta(days=count) for count in range((last - first).days + 1))
        hours = {date: _hours_on(date, routes, dates) for date in days}
        week = tuple(_commonest(hours[date] for date in hours if date.weekday() == weekday) for weekday in range(7))
        special = tuple(
            SpecialDate(date, dates.holidays.get(date, ""), date in dates.holidays, own)
            for date, own in hours.items()
            if own != week[date.weekday()]
        )
        zones = {zone for route in routes for zone in route.zones}
        area = united(self._zones, zones) if zones and not any(route.serves_stop_groups for route in routes) else None
        return FlexService(area, week, special, _notes(routes, last, today))


def _hours_on(date: datetime.date, routes: Sequence[FlexRoute], dates: ServiceDates) -> Hours:
    running = [
        windows
        for route in routes
        for service, windows in route.windows.items()
        if (windows or not route.has_hours) and dates.runs(service, date)
    ]
    if not running:
        return None
    spans: list[tuple[int, int]] = []
    for start, end in sorted(set().union(*running)) if all(running) else ():
        if spans and start <= spans[-1][1]:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((start, end))
    return tuple(spans)


def _commonest(all_hours: Iterable[Hours]) -> Hours:
    """In a tie, service is the rule and closing the exception."""
    counts = Counter(all_hours)
    return max(counts, key=lambda hours: (counts[hours], hours is not None), default=None)


def _notes(routes: Sequence[FlexRoute], last: datetime.date, today: datetime.date) -> tuple[str, ...]:
    notes = []
    for route in routes:
        if not route.has_hours:
            guess = f"It is given {min(route.zones)}, the largest zone that no other route uses"
            notes.append(f"{route.name} has no stop times in this feed, and so no hours. {guess}.")
        if route.serves_stop_groups:
            notes.append(f"{route.name} serves listed stops, which make no area. The feed sets no service area.")
    if len({frozenset(route.zones) for route in routes}) > 1:
        notes.append(
            "The routes' zones and hours are joined: a trip may go between any of the zones, at any of the hours."
        )
    if last < today + _YEAR:
        ends = "ended" if last < today else "ends"
        notes.append(f"The feed {ends} on {last}. Its weekly pattern goes on after that; add later holidays yourself.")
    return tuple(notes)
