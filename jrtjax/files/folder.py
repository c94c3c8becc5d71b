"""Everything that a solve leaves in its folder."""

from pathlib import Path

from jrtjax.files.atomic import write_together
from jrtjax.files.outputs.geojson import routes_geojson
from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.schedule_file import schedule_json
from jrtjax.files.outputs.sheets import csv_outputs
from jrtjax.files.outputs.wording import Units
from jrtjax.files.report.page import report_html
from jrtjax.problem.schedule import Schedule
from jrtjax.problem.service import Service
from jrtjax.problem.travel import TravelTimes
from jrtjax.problem.trips import Trips


def write_outputs(folder: str | Path, schedule: Schedule, trips: Trips, service: Service, travel: TravelTimes) -> None:
    """Write the files of a checked schedule. None is replaced until all are on disk."""
    roster, units = Roster(schedule, trips, service, travel), Units(service.travel.time_scale)
    contents: dict[str, str | bytes] = {
        # First, since these are the files that Excel may hold locked: then nothing else has changed.
        **csv_outputs(roster, units),
        "routes.geojson": routes_geojson(roster, units),
        "report.html": report_html(roster, units),
        "schedule.json": schedule_json(schedule),
    }
    write_together({Path(folder) / name: content for name, content in contents.items()})
