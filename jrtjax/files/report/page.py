"""report.html: one page that holds all it needs, and is forbidden to fetch or send anything."""

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.outputs.totals import totals_of
from jrtjax.files.outputs.wording import Units, percent
from jrtjax.files.report.data import manifest_lines, report_data
from jrtjax.problem.errors import InputError
from jrtjax.problem.words import counted

_TEMPLATES = Path(__file__).parent / "templates"
_SCRIPTS = ("day.js", "timeline.js", "map.js", "demand.js", "page.js")
# Users' text cannot spell this, since every `<` of theirs is escaped.
_PLOTLY_PLACE = b"<!-- plotly.js -->"


def report_html(roster: Roster, units: Units) -> bytes:
    data = json.dumps(report_data(roster), separators=(",", ":")).replace("<", "\\u003c")
    page = load_template().render(
        roster=roster,
        totals=totals_of(roster),
        units=units,
        has_wheelchairs=any(trip.wheelchairs for trip in roster.trips),
        data=Markup(data),
    )
    # Spliced in as bytes: five megabytes would be slow to pass through the template as text.
    before, _, after = page.encode(errors="replace").partition(_PLOTLY_PLACE)
    return b"".join((before, b"<script>", _plotly_path().read_bytes(), b"</script>", after))


@cache
def load_template() -> Template:
    """Compiled once. A command that keeps a time limit calls this before it starts to solve."""
    environment = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(counted=counted, percent=percent, manifest_lines=manifest_lines)
    parts = {
        "manifests": environment.get_template("manifests.html"),
        "style": _verbatim("report.css"),
        "script": _verbatim(*_SCRIPTS),
    }
    return environment.get_template("report.html", globals=parts)


def _verbatim(*names: str) -> Markup:
    return Markup("\n".join((_TEMPLATES / name).read_text(encoding="utf-8") for name in names))


def _plotly_path() -> Path:
    """Found without importing Plotly, whose Python side is slow to load and not needed."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise InputError("the report needs Plotly; run `pip install plotly`")
    return Path(package.origin).parent / "package_data" / "plotly.min.js"
