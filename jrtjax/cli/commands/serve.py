"""`jrtjax serve`: the desk for schedulers and dispatchers."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from jrtjax.cli.options import whole_number
from jrtjax.problem.errors import require


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--service", type=Path, metavar="FILE", help="the service's rules (default: ask in a form)")
    parser.add_argument(
        "--data", type=Path, default=Path("desk"), metavar="DIR", help="where days are kept (default: %(default)s)"
    )
    parser.add_argument(
        "--port", type=whole_number(0, 65535), default=8000, help="0 takes any free port (default: %(default)s)"
    )
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--public-url", metavar="URL", help="the address that browsers use, behind a proxy")
    parser.add_argument("--history", type=Path, metavar="FILE", help="past days' bookings, to learn the demand from")


def run(arguments: argparse.Namespace) -> int:
    installed = all(map(find_spec, ("fastapi", "tomlkit", "uvicorn")))
    require(installed, "the desk needs a web framework: pip install 'jrtjax[serve]'")
    require(arguments.host, "--host needs an address, such as 127.0.0.1")
    from jrtjax.server.launch import serve

    serve(arguments.data, arguments.service, arguments.host, arguments.port, arguments.public_url, arguments.history)
    return 0
