"""The tables on the desk and the live day, each of which another tool prints."""

from collections.abc import Callable
from pathlib import Path

from measuring import Bench


def _single_days(bench: Bench, rules: str = "tight", count: int = 6) -> tuple[str | Path, ...]:
    return *bench.days("single")[:count], "--service", bench.rules(rules)


def _flexible(bench: Bench, rules: str, count: int, *policies: str) -> str:
    history = bench.data / "chattanooga" / "history.csv"
    given = *_single_days(bench, rules, count), "--history", history, "--policies", *policies
    return bench.table_of("flexible_times.py", *given)


TABLES: dict[str, Callable[[Bench], str]] = {
    "desk-callers": lambda bench: bench.table_of("desk_load.py", "callers"),
    "desk-year": lambda bench: bench.table_of("desk_load.py", "year"),
    "report-speed": lambda bench: bench.table_of("report_speed.py"),
    "flexible-times": lambda bench: _flexible(bench, "tight", 6, "fixed", "none", "far", "history", "future"),
    "flexible-cost": lambda bench: _flexible(bench, "priced", 3, "fixed", "none", "history"),
    "replay": lambda bench: bench.table_of("replay.py", *_single_days(bench)),
    "dispatch-days": lambda bench: bench.table_of("dispatch_days.py", *_single_days(bench)),
}
