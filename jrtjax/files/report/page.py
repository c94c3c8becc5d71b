"""report.html: one page that holds all it needs, and is forbidden to fetch or send anything."""

import json
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.totals import per_hour, totals_of
from jrtjax.files.outputs.wording import money, needs_in_words, percent
from jrtjax.files.report.assets import charts_script, plotly_path
from jrtjax.files.report.data import chart_data
from jrtjax.files.report.manifest import Edition, depot_name, manifest_lines, revision_in_words
from jrtjax.problem.geography.travel import MAP_CREDIT
from jrtjax.problem.simulation.risk import risk_of
from jrtjax.problem.words import counted

_TEMPLATES = Path(__file__).parent / "templates"
_HELPERS = (counted, depot_name, manifest_lines, money, needs_in_words, per_hour, percent, revision_in_words)
# Users' text cannot spell this, since every `<` of theirs is escaped.
_PLOTLY_PLACE = b"<!-- plotly.js -->"


def report_html(roster: Roster) -> bytes:
    data, trips = chart_data(roster), roster.by_id.values()
    data["printed"] = [(trip.trip_id, [text for _, text in trip.printed]) for trip in trips if trip.printed]
    service = roster.service
    risks = risk_of(roster.schedule, trips, service, roster.travel).at_risk if service.delays else []
    data["risks"] = [(stop.trip_id, stop.kind, stop.chance_late) for stop in risks]
    edition = Edition(late_chances={(stop.trip_id, stop.kind): stop.chance_late for stop in risks})
    page = load_template().render(
        _context(roster),
        totals=totals_of(roster),
        manifests=Markup(manifests_html(roster, edition)),
        risks=risks,
        mapped=data["box"] is not None,
        data=Markup(json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")),
    )
    # Spliced in as bytes: five megabytes would be slow to pass through the template as text.
    before, _, after = page.encode(errors="replace").partition(_PLOTLY_PLACE)
    return b"".join((before, b"<script>", plotly_path().read_bytes(), b"</script>", after))


def manifests_html(roster: Roster, edition: Edition | None = None) -> str:
    """One `article.manifest` for each run, for a page that has `style_sheet()` and fills in each `.print-time`."""
    return _templates()["manifests.html"].render(_context(roster), edition=edition or Edition())


def style_sheet() -> str:
    return (_TEMPLATES / "report.css").read_text(encoding="utf-8")


def load_template() -> Template:
    """Compiled once. A command that keeps a time limit calls this before it starts to solve."""
    return _templates()["report.html"]


def _context(roster: Roster) -> dict[str, object]:
    has_wheelchairs = any(trip.wheelchairs for trip in roster.by_id.values())
    return {"roster": roster, "units": roster.units, "has_wheelchairs": has_wheelchairs}


@cache
def _templates() -> dict[str, Template]:
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update({helper.__name__: helper for helper in _HELPERS}, map_credit=MAP_CREDIT)
    script = charts_script() + (_TEMPLATES / "page.js").read_text(encoding="utf-8")
    environment.globals.update(style=Markup(style_sheet()), script=Markup(script))
    return {name: environment.get_template(name) for name in environment.list_templates(["html"])}
