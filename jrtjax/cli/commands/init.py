"""`jrtjax init`: propose a service file for a table of bookings."""

import argparse
import shlex
from collections.abc import Iterator
from pathlib import Path

from jrtjax.api.init import propose_service
from jrtjax.files.bookings.proposal import Proposal
from jrtjax.problem.messages import shown
from jrtjax.problem.words import counted


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trips", metavar="TRIPS", help="the bookings: CSV, TSV, .xlsx, .xls or .ods")
    parser.add_argument("--sheet", metavar="NAME", help="the workbook's sheet, if several hold bookings")
    parser.add_argument(
        "--out", type=Path, default=Path("service.toml"), metavar="FILE", help="where to write (default: %(default)s)"
    )


def run(arguments: argparse.Namespace) -> int:
    path = arguments.out / "service.toml" if arguments.out.is_dir() else arguments.out
    proposal = propose_service(arguments.trips, path, sheet=arguments.sheet)
    print(f"Wrote {path}" + (", which reads:" if proposal.columns else "."))
    for line in (*_what_is_read(proposal), *_what_to_check(proposal)):
        print(line)
    command = ["jrtjax", "solve", arguments.trips, "--service", str(path)]
    if len(proposal.days) > 1:
        print(f"The file holds {len(proposal.days)} days; the command below picks the busiest.")
        command += ["--date", max(proposal.days, key=proposal.days.__getitem__)]
    print("The depot, fleet, hours, limits and rush hours are guesses. Check each part marked CONFIRM, then run:")
    print(f"  {shlex.join(command)}")
    return 0


def _what_is_read(proposal: Proposal) -> Iterator[str]:
    for ours, theirs in proposal.columns.items():
        yield f"  {ours:<18} from {' and '.join(map(shown, [theirs] if isinstance(theirs, str) else theirs))}"
    for column in ("status", "time_kind", "stop_kind"):
        for word, meaning in proposal.codes.get(column, {}).items():
            rows = f" ({counted(proposal.statuses[word], 'row')})" if column == "status" else ""
            yield f"  {column} {shown(word)} is taken as {meaning}{rows}"
    for key in sorted(proposal.settings.keys() - {"sheet"}):
        value = proposal.settings[key]
        yield f"  {key} is taken to be {value if isinstance(value, str) else ' and '.join(value)}"
    if found := proposal.understood:
        riders = f" of {counted(found.riders, 'rider')}" if found.riders else ""
        stretchers = f"{found.stretchers:,} with a stretcher, " if found.stretchers else ""
        yield (
            f"Understood: {counted(found.trips, 'trip')}{riders}; {found.wheelchairs:,} with a wheelchair, "
            f"{stretchers}{found.with_companions:,} with companions, {found.will_call:,} will-call; "
            f"{counted(found.left_out, 'row')} left out."
        )


def _what_to_check(proposal: Proposal) -> Iterator[str]:
    for look in dict.fromkeys(proposal.unused.values()):
        headers = [shown(header) for header, own in proposal.unused.items() if own == look]
        yield f"Not used, though it looks like {look}: {', '.join(headers)}."
    if headers := list(map(shown, proposal.unmapped_mobility)):
        yield f"`solve` stops until these possible aids are mapped, or in bookings.ignored: {', '.join(headers)}."
    if unknown := proposal.unknown_statuses:
        yield f"Statuses not recognised, so check them under [codes.status]: {', '.join(map(shown, unknown))}."
    if proposal.missing:
        yield f"Not recognised, so fill in under [columns]: {', '.join(proposal.missing)}."
    if proposal.obstacle:
        yield f"The rows cannot be read yet: {proposal.obstacle}."
    if proposal.needed_keys:
        yield f"Your times are ambiguous, so set under [bookings]: {', '.join(proposal.needed_keys)}."
    if proposal.understood and (faulty := proposal.understood.faulty):
        under = f", under {', '.join(map(shown, proposal.faults))}" if proposal.faults else ""
        yield f"{counted(faulty, 'trip')} cannot be read yet{under}; `solve` names each fault."
    if proposal.needs_addresses:
        yield "Some stops have no coordinates, so [travel] needs a map, an address book or a matrix."
    if not proposal.middle:
        yield "Fill in your garage under [depot]."
    if "rider_id" not in proposal.columns and "return_time" not in proposal.columns:
        yield "No rider id was found. Without one, a rider may be taken out and not brought home."
