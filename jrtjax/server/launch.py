"""From the command's options to a desk that listens, and back."""

import gc
import logging
import os
import signal
import socket
import sys
import warnings
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import anyio.to_thread
import uvicorn
from fastapi import FastAPI

from jrtjax.api.inputs import read_days, travel_times
from jrtjax.problem.bookings import BookingFormat
from jrtjax.problem.errors import InputError
from jrtjax.problem.service import Service
from jrtjax.server.access import LOOPBACK, TOKEN_VARIABLE, Access, token_for
from jrtjax.server.app import create_app
from jrtjax.server.days.desk import Desk
from jrtjax.server.log import logger

# A request that waits for a day's turn holds a thread. With the default of 40, reads would queue behind such requests.
MOST_THREADS = 300


def serve(
    folder: Path, service_file: Path | None, host: str, port: int, public_url: str | None, history: Path | None = None
) -> None:
    """Returns after Ctrl-C, SIGTERM or SIGHUP, with the database closed, so that its one file holds everything."""
    # Whatever the desk writes is for its own user alone.
    os.umask(0o077)
    with listening(host, port) as listener, closing(Desk(folder, service_file)) as desk:
        token, made = token_for(folder)
        if desk.has_service and desk.service.travel.map:
            # The first caller must not wait while the map is prepared.
            travel_times((), desk.service, _say)
        if history:
            desk.history = read_days(history, _clean_form(desk), progress=_say)
        server = web_server(create_app(desk, Access(token, host, public_url)))
        _stop_on_hangup(server)
        _announce(public_url or _address(listener), token, made, folder)
        if host not in LOOPBACK:
            print("warning: other machines can reach the desk unencrypted; put a TLS proxy before it", file=sys.stderr)
        if desk.has_service and desk.service.trips_per_vehicle:
            _say("warning: fleet.trips_per_vehicle gives a day's first callers a single van; state fleet.vehicles")
        logging.basicConfig(format="%(asctime)s %(message)s")
        logger.setLevel(logging.INFO)
        # The library's warnings name trips and places.
        warnings.simplefilter("ignore")
        # A short read passes between threads many times, and would wait the default 5 ms for a busy one each time.
        sys.setswitchinterval(0.001)
        # Each full collection stops all threads, and need not look through the libraries again.
        gc.freeze()
        with suppress(KeyboardInterrupt):
            server.run([listener])


def _stop_on_hangup(server: uvicorn.Server) -> None:
    """Closing the terminal sends SIGHUP. Under `nohup` it stays ignored, and Windows has none."""
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        signal.signal(signal.SIGHUP, lambda *_: setattr(server, "should_exit", True))


def _clean_form(desk: Desk) -> Service | None:
    """The service for reading a table that has our own columns, whatever the agency's export calls them."""
    if not desk.has_service:
        return None
    own = desk.service.bookings
    return replace(desk.service, bookings=BookingFormat(windows=own.windows, max_km_from_depot=own.max_km_from_depot))


def _say(message: str) -> None:
    print(message, file=sys.stderr)


class _WebServer(uvicorn.Server):
    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        anyio.to_thread.current_default_thread_limiter().total_tokens = MOST_THREADS
        await super().startup(sockets)


def web_server(app: FastAPI) -> uvicorn.Server:
    """Its own access log is off, since paths hold ids."""
    quiet: dict[str, Any] = {"log_config": None, "access_log": False, "server_header": False}
    settings = uvicorn.Config(app, proxy_headers=False, ws="none", lifespan="off", timeout_graceful_shutdown=5, **quiet)
    return _WebServer(settings)


def listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
        raise InputError(f"cannot listen on {host}, port {port}: {cause}. Choose another --port or --host.") from error
    # Otherwise an answer's body waits for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _announce(address: str, token: str, made: bool, folder: Path) -> None:
    """After the first start the token is shown only on a terminal, so that it does not pile up in logs."""
    address, from_variable = address.rstrip("/"), bool(os.environ.get(TOKEN_VARIABLE, "").strip())
    if made or (sys.stdout.isatty() and not from_variable):
        print(f"The desk is at {address}/#token={token}\nIts token is {token}, and is kept in {folder / 'token'}.")
    else:
        print(f"The desk is at {address}/\nIts token is in {TOKEN_VARIABLE if from_variable else folder / 'token'}.")
