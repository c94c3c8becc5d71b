"""Run the published benchmarks on today's defaults, and write their tables into the docs.

Each table stands in a page between the lines `<!-- table: NAME -->` and `<!-- end -->`. Finished runs are kept in
--out, so the same command goes on where it stopped; delete that folder to measure anew. It needs Linux, and a machine
with nothing else running.
"""

import argparse
import re
import sys
from pathlib import Path

import desk_tables
import paper_tables
import solver_tables
from measuring import TOOLS, Bench

from jrtjax.cli import options
from jrtjax.files.atomic import write_atomically
from jrtjax.problem.errors import JrtjaxError, require

TABLES = solver_tables.TABLES | desk_tables.TABLES | paper_tables.TABLES


def place_of(name: str, docs: Path) -> tuple[Path, re.Pattern[str]]:
    """The one page that holds the table, and the pattern of its text there."""
    block = re.compile(rf"(?<=<!-- table: {name} -->\n).*?(?=<!-- end -->)", re.DOTALL)
    pages = [page for page in docs.glob("*.md") if block.search(page.read_text(encoding="utf-8"))]
    require(len(pages) == 1, f"the table {name} must stand in one page of {docs}, and stands in {len(pages)}")
    return pages[0], block


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tools/figures", description=__doc__)
    add = parser.add_argument
    add("data", type=Path, metavar="DATA", help="the folder of benchmark days: see docs/performance.md")
    add("--tables", nargs="+", choices=TABLES, default=list(TABLES), metavar="NAME", help=f"of {', '.join(TABLES)}")
    add("--docs", type=Path, default=TOOLS.parent / "docs", metavar="DIR", help="the pages to write into")
    add(
        "--peer-python", default=sys.executable, metavar="PYTHON", help="an interpreter with pyvrp, pyvroom and ortools"
    )
    options.add_out(parser, "out/figures")
    arguments = parser.parse_args()
    bench = Bench(arguments.data.resolve(), arguments.out.resolve(), arguments.peer_python)
    places = {name: place_of(name, arguments.docs) for name in arguments.tables}
    for name, (page, block) in places.items():
        table, text = TABLES[name](bench), page.read_text(encoding="utf-8")
        before, after = block.split(text, maxsplit=1)
        write_atomically(page, f"{before}\n{table}\n\n{after}")
        print(f"{name}, in {page.name}:\n\n{table}\n", flush=True)


if __name__ == "__main__":
    try:
        main()
    except (JrtjaxError, OSError) as error:
        print(f"figures: error: {error}", file=sys.stderr)
        sys.exit(2)
