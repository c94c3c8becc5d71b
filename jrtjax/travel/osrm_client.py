"""One request to OSRM's table service, with its retries.

It goes to the given server and no other: redirects and proxy settings are not followed.
"""

import http.client
import json
import math
import time
from collections.abc import Sequence
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.errors import InputError, OutsideServiceError
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.messages import shown
from jrtjax.problem.travel import Gap

# Longitude and latitude in millionths of a degree, which is all that OSRM keeps.
Point = tuple[int, int]
RETRY_PAUSES = (0.25, 1.0)
_BUSY = (408, 429, 500, 502, 503, 504)
_TOO_LONG = (413, 414, 431)


class TooLargeError(OutsideServiceError):
    """The server might answer a smaller request."""


class _PassingError(OutsideServiceError):
    """The server might answer the same request later."""


class Block(NamedTuple):
    """Seconds, with Gap.UNREACHABLE, and the metres by which each point was moved onto a road."""

    seconds: NDArray[np.int32]
    origin_snaps: list[float]
    destination_snaps: list[float]


class OsrmClient:
    def __init__(self, url: str, timeout: float) -> None:
        try:
            parts = urlsplit(url)
            self._host, self._port = (parts.hostname or "").encode("idna").decode(), parts.port
        except ValueError as error:
            raise InputError(f"travel.osrm_url is not a valid address: {error}") from error
        plain = url.isascii() and url.isprintable() and " " not in url and not (parts.username or parts.query)
        if not plain or not self._host or parts.scheme not in ("http", "https"):
            raise InputError('travel.osrm_url must be a plain address, such as "http://127.0.0.1:5000"')
        self._secure, self._timeout = parts.scheme == "https", timeout
        self._path = parts.path.rstrip("/")
        self.name = f"the OSRM server at {url}"

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Block:
        number = {point: position for position, point in enumerate(dict.fromkeys([*origins, *destinations]))}
        points = ";".join(f"{lon / 1e6:.6f},{lat / 1e6:.6f}" for lon, lat in number)
        sources, targets = (";".join(str(number[point]) for point in side) for side in (origins, destinations))
        target = f"{self._path}/table/v1/driving/{points}?sources={sources}&destinations={targets}&generate_hints=false"
        most_bytes = 100_000 + 2000 * len(number) + 100 * len(origins) * len(destinations)
        for pause in (*RETRY_PAUSES, None):
            try:
                reply = self._accepted(*self._get(target, most_bytes))
                return self._block(reply, len(origins), len(destinations))
            except _PassingError as error:
                if pause is None:
                    raise OutsideServiceError(f"{error} (tried {len(RETRY_PAUSES) + 1} times)") from error
                time.sleep(pause)
        raise AssertionError("the last try returns or raises")

    def _get(self, target: str, most_bytes: int) -> tuple[int, bytes]:
        kind = http.client.HTTPSConnection if self._secure else http.client.HTTPConnection
        connection = kind(self._host, self._port, timeout=self._timeout)
        deadline, body = time.monotonic() + self._timeout, bytearray()
        try:
            connection.request("GET", target, headers={"User-Agent": "jrtjax"})
            with connection.getresponse() as response:
                while len(body) <= most_bytes and (piece := response.read1(1 << 16)):
                    body += piece
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if response.length and len(body) <= most_bytes:
                    raise http.client.IncompleteRead(b"")
                return response.status, bytes(body)
        except TimeoutError as error:
            limit = f"{self._timeout:g} s (travel.osrm_timeout_seconds)"
            raise _PassingError(f"{self.name} did not answer within {limit}") from error
        except (ConnectionResetError, BrokenPipeError) as error:
            # This is how a long address is turned away, so one is shortened and only a short one is sent again.
            failure = TooLargeError if len(target) > 500 else _PassingError
            raise failure(f"{self.name} closed the connection without an answer") from error
        except OSError as error:
            raise _PassingError(f"cannot reach {self.name}: {error.strerror or error}") from error
        except http.client.HTTPException as error:
            raise _PassingError(f"{self.name} sent a broken answer") from error
        finally:
            connection.close()

    def _accepted(self, status: int, body: bytes) -> dict[str, Any]:
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        code = reply.get("code") if isinstance(reply, dict) else None
        if status == 200 and code == "Ok":
            return reply
        said = f"code {shown(code)}: {shown(reply.get('message', ''))}" if code else "something that is not OSRM's JSON"
        failure = TooLargeError if code == "TooBig" or status in _TOO_LONG else OutsideServiceError
        raise (_PassingError if status in _BUSY else failure)(f"{self.name} answered HTTP {status} with {said}")

    def _block(self, reply: dict[str, Any], height: int, width: int) -> Block:
        try:
            seconds = np.array([list(map(_seconds, row)) for row in reply["durations"]], dtype=np.int32)
            snaps = [[_amount(point["distance"]) for point in reply[side]] for side in ("sources", "destinations")]
            if seconds.shape != (height, width) or list(map(len, snaps)) != [height, width]:
                raise ValueError
        except (KeyError, TypeError, ValueError) as error:
            wanted = f"{height} by {width} travel times and each point's distance from its road"
            raise OutsideServiceError(f"{self.name} answered nonsense, where we asked for {wanted}") from error
        return Block(seconds, *snaps)


def _amount(value: Any, most: float = 1e8) -> float:
    if type(value) not in (int, float) or not 0 <= value <= most:
        raise ValueError
    return value


def _seconds(duration: Any) -> int:
    return Gap.UNREACHABLE if duration is None else math.ceil(_amount(duration, HORIZON))
