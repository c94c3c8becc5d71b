"""The scripts that draw a day. They need no inline script, inline style or eval, so a strict policy can serve them."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from jrtjax.problem.errors import InputError

# For a policy's style-src: the hash of an empty style element, which Plotly adds and then fills by script.
STYLE_SOURCE = "'sha256-47DEQpj8HBSa+/TImW+5JCeuQeRkm5NMpJWZG3hSuFU='"

_CHARTS = Path(__file__).parent / "charts"
_PARTS = ("day.js", "plot.js", "timeline.js", "map.js", "demand.js")
_EXPORTS = ("readDay", "drawTimeline", "drawMap", "drawDemand", "SHIFTS_PER_PAGE")

# Unless an element has this id, Plotly adds an inline style sheet for tiled maps, which the charts do not use.
_STYLE_GUARD = re.compile(rb'getElementById\(("\w+")\)\)\{var \w+=document\.createElement\("style"\)')


@cache
def charts_script() -> str:
    """It defines one global, `Charts`, and needs Plotly loaded."""
    parts = "\n".join((_CHARTS / name).read_text(encoding="utf-8") for name in _PARTS)
    return f'const Charts = (() => {{\n"use strict";\n{parts}\nreturn {{ {", ".join(_EXPORTS)} }};\n}})();\n'


def plotly_script() -> bytes:
    """Plotly, kept from adding the one inline style that a strict policy would report."""
    script = plotly_path().read_bytes()
    marker = b'document.head.appendChild(document.createElement("meta")).id=%s;\n'
    return b"".join([*(marker % name for name in _STYLE_GUARD.findall(script)), script])


def plotly_path() -> Path:
    """Found without importing Plotly, whose Python side is slow to load and not needed."""
    package = find_spec("plotly")
    if package is None or package.origin is None:
        raise InputError("the report needs Plotly; run `pip install plotly`")
    return Path(package.origin).parent / "package_data" / "plotly.min.js"
