"""From the command's options to a desk that listens, and back."""

import logging
import os
import socket
import sys
import warnings
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

import uvicorn
from fastapi import FastAPI

from jrtjax.api.inputs import travel_times
from jrtjax.problem.errors import InputError
from jrtjax.server.access import LOOPBACK, TOKEN_VARIABLE, Access, token_for
from jrtjax.server.app import create_app
from jrtjax.server.days.desk import Desk
from jrtjax.server.log import logger


def serve(folder: Path, service_file: Path | None, host: str, port: int, public_url: str | None) -> None:
    """Returns after Ctrl-C or SIGTERM."""
    # Whatever the desk writes is for its own user alone.
    os.umask(0o077)
    with listening(host, port) as listener, closing(Desk(folder, service_file)) as desk:
        token, made = token_for(folder)
        if desk.has_service and desk.service.travel.map:
            # The first caller must not wait while the map is prepared.
            travel_times((), desk.service, lambda news: print(news, file=sys.stderr))
        app = create_app(desk, Access(token, host, public_url))
        _announce(public_url or _address(listener), token, made, folder)
        if host not in LOOPBACK:
            print("warning: other machines can reach the desk unencrypted; put a TLS proxy before it", file=sys.stderr)
        logging.basicConfig(format="%(asctime)s %(message)s")
        logger.setLevel(logging.INFO)
        # The library's warnings name trips and places.
        warnings.simplefilter("ignore")
        with suppress(KeyboardInterrupt):
            web_server(app).run([listener])


def web_server(app: FastAPI) -> uvicorn.Server:
    """Its own access log is off, since paths hold ids."""
    quiet: dict[str, Any] = {"log_config": None, "access_log": False, "server_header": False}
    settings = uvicorn.Config(app, proxy_headers=False, ws="none", lifespan="off", timeout_graceful_shutdown=5, **quiet)
    return uvicorn.Server(settings)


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
