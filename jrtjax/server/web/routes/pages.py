"""The pages' own files, and those that they share with the report. None holds any data, so none needs the token."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, Response

from jrtjax.files.report.assets import charts_script, plotly_script
from jrtjax.files.report.page import style_sheet
from jrtjax.server.errors import NotFound

router = APIRouter(include_in_schema=False)
_PAGES = Path(__file__).parents[2] / "pages"
_KINDS = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


@router.get("/")
def front_page() -> Response:
    return page_file("index.html")


@router.get("/pages/{name}")
def page_file(name: str) -> Response:
    """The name is looked up, and never joined to a path."""
    if name not in _files():
        raise NotFound("there is no such file")
    return Response(_files()[name], media_type=_KINDS[Path(name).suffix])


@cache
def _files() -> dict[str, bytes]:
    shared = {"report.css": style_sheet().encode(), "charts.js": charts_script().encode()}
    own = {path.name: path.read_bytes() for path in _PAGES.iterdir() if path.suffix in _KINDS}
    return own | shared | {"plotly.js": plotly_script()}
