"""What every request passes before a route sees it, and the one line that it may leave in the log."""

import time

from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from jrtjax.files.report.assets import STYLE_SOURCE
from jrtjax.problem.limits import MEGABYTE
from jrtjax.server.access import Access
from jrtjax.server.log import log_failure, logger
from jrtjax.server.web.answers import Json

MOST_BODY_BYTES, MOST_UPLOAD_BYTES = MEGABYTE // 4, 20 * MEGABYTE
UPLOAD_PATH = "/api/exports"
_POLICY = (
    f"default-src 'none'; script-src 'self'; style-src 'self' {STYLE_SOURCE}; img-src 'self' data: blob:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "no-referrer",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Guards:
    """The token travels in a header and never in a cookie, so no other site can make a browser send it."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app, self._access = app, access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        status = 0

        async def send_with_headers(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                headers.update({name: value for name, value in _HEADERS.items() if name not in headers})
            await send(message)

        scope["arrived"] = time.monotonic()
        try:
            await self._answer(scope, receive, send_with_headers)
        except ClientDisconnect:
            return
        except Exception as error:
            log_failure("a request", error)
            if not status:
                await Json({"error": "This is a fault in jrtjax. Its log says where."}, 500)(
                    scope, receive, send_with_headers
                )
        if scope["method"] != "GET" or status >= 400:
            # The route's name, since its path holds ids.
            name = getattr(scope.get("route"), "name", "request")
            logger.info("%s: %d in %.0f ms", name, status, 1000 * (time.monotonic() - scope["arrived"]))

    async def _answer(self, scope: Scope, receive: Receive, send: Send) -> None:
        if refusal := self._refusal(scope):
            return await refusal(scope, receive, send)
        most = MOST_UPLOAD_BYTES if scope["path"] == UPLOAD_PATH else MOST_BODY_BYTES
        body = await _body_within(Request(scope, receive), most)
        if body is None:
            too_large = Json({"error": f"That is too large: the limit is {most / MEGABYTE:g} MB."}, 413)
            return await too_large(scope, receive, send)
        unread = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self._app(scope, replay, send)

    def _refusal(self, scope: Scope) -> Json | None:
        headers, path = Headers(scope=scope), scope["path"]
        host, origin = headers.get("host", ""), headers.get("origin")
        if not self._access.knows_host(host, scope["server"][0]):
            return Json({"error": "The desk does not go by that host name. Behind a proxy, pass --public-url."}, 400)
        # Another site may link to the page, which holds no data, and may do nothing else.
        foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site") and path != "/"
        if foreign or (origin and not self._access.knows_origin(origin, host)):
            return Json({"error": "Requests from other sites are refused. Behind a proxy, pass --public-url."}, 403)
        public = path in ("/", "/api/health") or path.startswith("/pages/")
        if not (public or self._access.admits(headers.get("authorization", ""))):
            advice = "This needs the desk's token, as Authorization: Bearer TOKEN."
            return Json({"error": advice}, 401, {"WWW-Authenticate": "Bearer"})
        return None


async def _body_within(request: Request, most: int) -> bytes | None:
    """A body may come in chunks, with no length stated."""
    if int(request.headers.get("content-length", 0)) > most:
        return None
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > most:
            return None
    return bytes(body)
