"""`jrtjax init`: propose a service file for a table of bookings."""

import argparse
import shlex
from pathlib import Path

from jrtjax.api.init import propose_service


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trips", metavar="TRIPS", help="the bookings: CSV, TSV or .xlsx")
    parser.add_argument("--sheet", metavar="NAME", help="the workbook's sheet, if several hold bookings")
    parser.add_argument(
        "--out", type=Path, default=Path("service.toml"), metavar="FILE", help="where to write (default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.out / "service.toml" if arguments.out.is_dir() else arguments.out
    proposal = propose_service(arguments.trips, path, sheet=arguments.sheet)
    print(f"Wrote {path}" + (", which reads:" if proposal.columns else "."))
    for ours, theirs in proposal.columns.items():
        print(f"  {ours:<18} from {theirs!r}")
    if proposal.missing:
        print(f"Not recognised, so fill in under [columns]: {', '.join(proposal.missing)}.")
    if proposal.unsettled:
        print(f"Your times are ambiguous, so set under [bookings]: {', '.join(proposal.unsettled)}.")
    if "rider_id" not in proposal.columns:
        print("No rider id was found. Without one, a rider may be taken out and not brought home.")
    command = ["jrtjax", "solve", arguments.trips, "--service", str(path)]
    if len(proposal.days) > 1:
        print(f"The file holds {len(proposal.days)} days; the command below picks the busiest.")
        command += ["--date", max(proposal.days, key=proposal.days.__getitem__)]
    print(f"The depot, fleet and hours are guesses. Check each part marked CONFIRM, then run:\n  {shlex.join(command)}")
    return 0
