"""The pages' own files, and those that they share with the report. None holds any data, so none needs a token.

A page is a module `NAME.page.js` in a subfolder of `pages`, with its markup in `NAME.html` beside it.
"""

import json
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Response

from jrtjax.files.report.assets import charts_script, plotly_script
from jrtjax.files.report.page import style_sheet
from jrtjax.server.errors import NotFound
from jrtjax.server.web.roles import Audience, allow

router = APIRouter(include_in_schema=False)
_PAGES = Path(__file__).parents[2] / "pages"
_MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}


@router.get("/")
@allow(Audience.PUBLIC)
def front_page() -> Response:
    return page_file("index.html")


@router.get("/pages/{name:path}")
@allow(Audience.PUBLIC)
def page_file(name: str) -> Response:
    """The name is looked up, and never joined to a path."""
    if name not in _files():
        raise NotFound("there is no such file")
    return Response(_files()[name], media_type=_MEDIA_TYPES[Path(name).suffix])


@cache
def _files() -> dict[str, bytes]:
    pages = {path.name.removesuffix(".page.js"): path for path in sorted(_PAGES.glob("*/*.page.js"))}
    styles = sorted(_PAGES.glob("*/*.css"), key=lambda path: (path.parent.name != "shell", path))
    texts = {_url_name(path): _read(path) for path in _PAGES.glob("*/*.js")} | {
        "index.html": _index(pages),
        "all.js": _module_list(pages),
        "all.css": "\n".join([style_sheet(), *map(_read, styles)]),
        "charts.js": charts_script(),
    }
    return {name: text.encode() for name, text in texts.items()} | {"plotly.js": plotly_script()}


def _index(pages: dict[str, Path]) -> str:
    """index.html with every page's markup. A line `<!-- NAME -->` stands for the file NAME.html."""
    parts = {path.stem: _read(path) for path in _PAGES.glob("*/*.html")}
    parts["pages"] = "".join(
        f'<div data-page="{name}" hidden>\n{_read(path.with_name(f"{name}.html"))}</div>\n'
        for name, path in pages.items()
    )
    index = _read(_PAGES / "index.html")
    for name, markup in parts.items():
        index = index.replace(f"<!-- {name} -->\n", markup)
    return index


def _module_list(pages: dict[str, Path]) -> str:
    imports = [f'import * as page{number} from "./{_url_name(path)}";' for number, path in enumerate(pages.values())]
    members = ", ".join(f"{json.dumps(name)}: page{number}" for number, name in enumerate(pages))
    return "\n".join([*imports, f"export const modules = {{ {members} }};\n"])


def _url_name(path: Path) -> str:
    return path.relative_to(_PAGES).as_posix()


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8")
