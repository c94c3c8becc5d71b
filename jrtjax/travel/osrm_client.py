"""One request to OSRM's table service, with its retries.

It goes to the given server and no other: redirects and proxy settings are not followed.
"""

import email.utils
import http.client
import json
import math
import re
import time
from collections.abc import Sequence
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np
from numpy.typing import NDArray

from jrtjax.problem.errors import InputError, OutsideServiceError
from jrtjax.problem.geography.travel import Gap
from jrtjax.problem.limits import HORIZON
from jrtjax.problem.messages import shown

# Longitude and latitude in millionths of a degree, which is all that OSRM keeps.
Point = tuple[int, int]
RETRY_PAUSES = (0.25, 1.0)
LONGEST_PAUSE = 60.0
_BUSY = (408, 429, 500, 502, 503, 504)
_TOO_LONG = (413, 414, 431)


class TooLargeError(OutsideServiceError):
    """The server might answer a smaller request."""


class _PassingError(OutsideServiceError):
    """The server might answer the same request later: after `pause` seconds, if it says so."""

    pause = 0.0


class NoRoadError(OutsideServiceError):
    """A point is further from any road than the server will look."""


class _NoLengthsError(OutsideServiceError):
    """An old server has no lengths to give."""


class Block(NamedTuple):
    """Seconds and metres, each with its Gaps, and the metres by which each point was moved onto a road."""

    seconds: NDArray[np.int32]
    meters: NDArray[np.int32]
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
        self._options = "&annotations=duration,distance"

    def table(self, origins: Sequence[Point], destinations: Sequence[Point]) -> Block:
        number = {point: position for position, point in enumerate(dict.fromkeys([*origins, *destinations]))}
        # OSRM refuses a table of one point.
        listed = list(number) * (2 if len(number) == 1 else 1)
        points = ";".join(f"{lon / 1e6:.6f},{lat / 1e6:.6f}" for lon, lat in listed)
        sources, targets = (";".join(str(number[point]) for point in side) for side in (origins, destinations))
        target = f"{self._path}/table/v1/driving/{points}?sources={sources}&destinations={targets}&generate_hints=false"
        most_bytes = 100_000 + 2000 * len(number) + 100 * len(origins) * len(destinations)
        for pause in (*RETRY_PAUSES, None):
            try:
                reply = self._accepted(*self._get(target + self._options, most_bytes))
                return self._block(reply, len(origins), len(destinations))
            except _NoLengthsError:
                self._options = ""
                return self.table(origins, destinations)
            except _PassingError as error:
                if error.pause > LONGEST_PAUSE:
                    raise OutsideServiceError(f"{error}, and asks for a wait of {error.pause:,.0f} s") from error
                if pause is None:
                    raise OutsideServiceError(f"{error} (tried {len(RETRY_PAUSES) + 1} times)") from error
                time.sleep(max(pause, error.pause))
        raise AssertionError("the last try returns or raises")

    def without_road(self, points: Sequence[Point]) -> list[Point]:
        """The points that cause a NoRoadError. The server names one at most, so they are found by halving."""
        try:
            self.table(points[:1], points)
        except (NoRoadError, TooLargeError) as error:
            if half := len(points) // 2:
                return self.without_road(points[:half]) + self.without_road(points[half:])
            if isinstance(error, TooLargeError):
                raise
            return list(points)
        return []

    def _get(self, target: str, most_bytes: int) -> tuple[int, bytes, str]:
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
                return response.status, bytes(body), response.getheader("Retry-After", "")
        except TimeoutError as error:
            limit = f"{self._timeout:g} s (travel.osrm_timeout_seconds)"
            raise _PassingError(f"{self.name} did not answer within {limit}") from error
        except (ConnectionResetError, BrokenPipeError) as error:
            # A server refuses a long URL in this way. So a long one is shortened, and only a short one is retried.
            failure = TooLargeError if len(target) > 500 else _PassingError
            raise failure(f"{self.name} closed the connection without an answer") from error
        except OSError as error:
            raise _PassingError(f"cannot reach {self.name}: {error.strerror or error}") from error
        except http.client.HTTPException as error:
            raise _PassingError(f"{self.name} sent a broken answer") from error
        finally:
            connection.close()

    def _accepted(self, status: int, body: bytes, retry_after: str) -> dict[str, Any]:
        try:
            reply = json.loads(body)
        except (ValueError, RecursionError):
            reply = None
        code = reply.get("code") if isinstance(reply, dict) else None
        if status == 200 and code == "Ok":
            return reply
        said = f"code {shown(code)}: {shown(reply.get('message', ''))}" if code else "something that is not OSRM's JSON"
        message = f"{self.name} answered HTTP {status} with {said}"
        if status in _BUSY:
            busy = _PassingError(message)
            busy.pause = _seconds_until(retry_after)
            raise busy
        if code == "TooBig" or status in _TOO_LONG:
            raise TooLargeError(message)
        if code in ("InvalidQuery", "NotImplemented") and self._options:
            raise _NoLengthsError(message)
        raise (NoRoadError if code == "NoSegment" else OutsideServiceError)(message)

    def _block(self, reply: dict[str, Any], height: int, width: int) -> Block:
        try:
            seconds = np.array([list(map(_seconds, row)) for row in reply["durations"]], dtype=np.int32)
            snaps = [[_amount(point["distance"]) for point in reply[side]] for side in ("sources", "destinations")]
            lengths = [list(map(_meters, row)) for row in reply.get("distances", ())]
            meters = np.array(lengths, dtype=np.int32) if lengths else np.full_like(seconds, Gap.MISSING)
            if not seconds.shape == meters.shape == (height, width) or list(map(len, snaps)) != [height, width]:
                raise ValueError
        except (KeyError, TypeError, ValueError) as error:
            wanted = f"{height} by {width} travel times and each point's distance from its road"
            raise OutsideServiceError(f"{self.name} answered nonsense, where we asked for {wanted}") from error
        return Block(seconds, meters, *snaps)


def _amount(value: Any, least: float = 0, most: float = 1e8) -> float:
    if type(value) not in (int, float) or not least <= value <= most:
        raise ValueError
    return value


def _seconds(duration: Any) -> int:
    """Between two points a step apart, OSRM's rounding can give a little less than zero."""
    return Gap.UNREACHABLE if duration is None else math.ceil(_amount(duration, -0.99, HORIZON))


def _meters(distance: Any) -> int:
    return Gap.UNREACHABLE if distance is None else max(0, round(_amount(distance, -1e8)))


def _seconds_until(retry_after: str) -> float:
    """The pause that a Retry-After header asks for, in seconds or as a date."""
    if re.fullmatch(r"[0-9]{1,12}(\.[0-9]+)?", retry_after.strip()):
        return float(retry_after)
    try:
        date = email.utils.parsedate_tz(retry_after)
        return email.utils.mktime_tz(date) - time.time() if date else 0.0
    except (ValueError, OverflowError):
        return 0.0
