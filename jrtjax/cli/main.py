"""The `jrtjax` command: picks the subcommand, and turns errors into messages and exit codes."""

import argparse
import os
import signal
import sys
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from jrtjax.problem.errors import JrtjaxError, OutsideServiceError
from jrtjax.version import __version__

# Each is a module of `commands`, imported only when chosen.
COMMANDS = {
    "init": "propose a service file for a table of bookings",
    "places": "find the addresses of a table of bookings, and write the address book",
    "solve": "schedule a day: manifests, a report and a proven bound",
    "check": "list every rule that a schedule breaks",
    "fleet": "show trips served against fleet size",
    "replan": "mend a schedule during the day",
    "simulate": "drive a schedule through random delays, and show what is at risk",
    "calibrate": "learn driving and boarding times from completed trips",
    "serve": "open the desk: book, plan and dispatch in a browser",
    "user": "add and manage the users of the desk",
    "train": "train an arc scorer on a history of days",
    "label": "solve a history of days and store the arcs' labels",
    "tune": "search for a scorer's best hyperparameters",
    "explain": "show which features and arcs a model relies on",
    "evaluate": "make the tables and figures that compare scorers and methods",
}
BAD_INPUT = 2
OUTSIDE_SERVICE_FAILED = 3
INTERNAL_ERROR = 70
INTERRUPTED = 130

# These keep a time limit, and start no processes that would need tidying up.
_TIMED_COMMANDS = ("solve", "fleet", "replan")


def launch(argv: Sequence[str] | None = None) -> NoReturn:
    """Run as the whole process: its clock, signals, streams and exit."""
    # The interpreter's start-up was all computing, so its CPU time dates it. The system's own record of the
    # process's start would include whatever a shell did before `exec`.
    started = time.monotonic() - time.process_time()
    argv = sys.argv[1:] if argv is None else argv
    for number in signal.SIGINT, signal.SIGTERM:
        signal.signal(number, signal.default_int_handler)
    if reconfigure := getattr(sys.stdout, "reconfigure", None):
        reconfigure(errors="backslashreplace", line_buffering=True)
    status = main(argv, started=started)
    observed = sys.getprofile() or sys.gettrace()
    if argv and argv[0] in _TIMED_COMMANDS and not observed:
        # An orderly exit would wait for a thread that is still scoring arcs. A profiler needs one, to report.
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        os._exit(status)
    sys.exit(status)


def main(argv: Sequence[str], *, started: float | None = None) -> int:
    """Run one command and return its exit status. Time limits count from `started`, on the monotonic clock."""
    arguments = argparse.Namespace(started=time.monotonic() if started is None else started)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            build_parser(argv[0] if argv else "").parse_args(argv or ["--help"], arguments)
            return arguments.run(arguments)
    except SystemExit as usage:
        return BAD_INPUT if usage.code or not argv else 0
    except KeyboardInterrupt:
        print("jrtjax: interrupted", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # The reader left, as `head` does. Without this, Python complains again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return INTERRUPTED
    except Exception as error:
        if sys.flags.dev_mode:
            raise
        status, message = _explained(error)
        print(f"jrtjax: error: {message}", file=sys.stderr)
        return status


def build_parser(chosen: str) -> argparse.ArgumentParser:
    """A parser that lists every command, and knows the options of the chosen one."""
    parser = argparse.ArgumentParser(
        prog="jrtjax",
        description="Paratransit scheduling: shifts and routes together, with a proven bound.",
        epilog="Exit status: 0 done, 1 a rule or promise is broken, 2 bad input or usage, 3 an outside service failed.",
    )
    parser.add_argument("--version", action="version", version=f"jrtjax {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        description = f"{summary[0].upper()}{summary[1:]}."
        command = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        if name == chosen:
            module = import_module(f"jrtjax.cli.commands.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def _explained(error: Exception) -> tuple[int, str]:
    if isinstance(error, JrtjaxError):
        return OUTSIDE_SERVICE_FAILED if isinstance(error, OutsideServiceError) else BAD_INPUT, str(error)
    if isinstance(error, OSError):
        return BAD_INPUT, f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if isinstance(error, MemoryError):
        return BAD_INPUT, "out of memory; try a smaller day or a larger machine"
    advice = "This is a fault in jrtjax. To see where, run it again with PYTHONDEVMODE=1."
    return INTERNAL_ERROR, f"{type(error).__name__}: {error}\n{advice}"


def _show_warning(message: Warning | str, *origin: object, **named: object) -> None:
    print(f"warning: {message}", file=sys.stderr)
