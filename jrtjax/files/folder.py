"""Everything that a solve leaves in its folder."""

import contextlib
from pathlib import Path

from jrtjax.files.atomic import require_writable, write_together
from jrtjax.files.outputs.geojson import routes_geojson
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.schedule_file import schedule_json
from jrtjax.files.outputs.sheets import manifests_csv, shifts_csv
from jrtjax.files.outputs.trip_lists import BOOKING_COLUMNS, taxis_csv, unserved_csv, will_call_csv
from jrtjax.files.report.page import report_html
from jrtjax.problem.geography.travel import TravelTimes
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.trips import Trips

_OPTIONAL = ("taxis.csv", "will_call.csv")
_ALWAYS = ("manifests.csv", "shifts.csv", "unserved.csv", "routes.geojson", "report.html", "schedule.json")


def output_files(roster: Roster) -> dict[str, bytes]:
    """Each output by name. The schedule is written last, so that it is never newer than the files beside it."""
    return {
        "manifests.csv": manifests_csv(roster),
        "shifts.csv": shifts_csv(roster),
        "unserved.csv": unserved_csv(roster),
        **({"taxis.csv": taxis_csv(roster)} if roster.service.overflow or roster.taxis else {}),
        **({"will_call.csv": will_call_csv(roster)} if roster.awaiting_call else {}),
        "routes.geojson": routes_geojson(roster).encode(),
        "report.html": report_html(roster),
        "schedule.json": schedule_json(roster.schedule).encode(),
    }


def write_outputs(folder: str | Path, schedule: Schedule, trips: Trips, service: Service, travel: TravelTimes) -> None:
    write_roster(folder, Roster(schedule, trips, service, travel))


def write_roster(folder: str | Path, roster: Roster) -> None:
    """Write the files of a checked schedule, and remove those that only an earlier one needed: all of it, or none."""
    folder, files = Path(folder), output_files(roster)
    stale = [folder / name for name in _OPTIONAL if name not in files and _is_ours(folder / name)]
    write_together({folder / name: content for name, content in files.items()}, removing=stale)


def require_free(folder: str | Path) -> None:
    """Refuse now, and not after a long solve, a folder whose outputs could not be replaced."""
    require_writable(folder, (*_ALWAYS, *_OPTIONAL))


def _is_ours(path: Path) -> bool:
    """Whether a file is an earlier output, and not the user's own. An unreadable one is taken for an output."""
    with contextlib.suppress(OSError), path.open(encoding="utf-8-sig", errors="replace") as file:
        header = file.readline(1000)
        return all(column in header for column in BOOKING_COLUMNS)
    return path.is_file()
