"""The checks on every request before it reaches a route (host, origin, token, role, size), and its log line."""

import time

from fastapi.routing import iter_route_contexts
from starlette.datastructures import Headers, MutableHeaders
from starlette.requests import ClientDisconnect, Request
from starlette.routing import Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from jrtjax.files.report.assets import STYLE_SOURCE
from jrtjax.problem.limits import MEGABYTE
from jrtjax.server.access import TOKEN_HOLDER, Access, User
from jrtjax.server.log import log_failure, logger
from jrtjax.server.web.answers import Json
from jrtjax.server.web.roles import Audience, audience_of

MOST_BODY_BYTES, MOST_UPLOAD_BYTES = MEGABYTE // 4, 20 * MEGABYTE
UPLOAD_PATH = "/api/exports"
_LARGER_BODIES = {
    **dict.fromkeys((UPLOAD_PATH, "/api/calendar"), MOST_UPLOAD_BYTES),
    "/api/service/map": 300 * MEGABYTE,
}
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

        # HEAD is routed as GET. The web server keeps the original scope, and so leaves the body out.
        scope = {**scope, "arrived": time.monotonic(), "method": scope["method"].replace("HEAD", "GET")}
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
        most = _LARGER_BODIES.get(scope["path"], MOST_BODY_BYTES)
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
        roles = _audience(scope).value
        if roles is None:
            return None
        user = scope["user"] = self._user(scope, headers.get("authorization", ""))
        if user is None:
            advice = "Log in, or send a token that has not expired, as Authorization: Bearer TOKEN."
            return Json({"error": advice}, 401, {"WWW-Authenticate": "Bearer"})
        if user.role not in roles:
            return Json({"error": f"The role {user.role} may not do this. It needs {' or '.join(sorted(roles))}."}, 403)
        return None

    def _user(self, scope: Scope, authorization: str) -> User | None:
        scheme, _, secret = authorization.partition(" ")
        if scheme.lower() != "bearer":
            return None
        if self._access.is_own_token(secret.strip()):
            return TOKEN_HOLDER
        accounts = getattr(scope["app"].state, "accounts", None)
        token = scope["token"] = accounts and accounts.identify(secret.strip())
        return token and User(token.name, token.role)


def _audience(scope: Scope) -> Audience:
    """The audience of the route that will take this request. Only a signed-in user is told that there is none."""
    path = scope["path"]
    if scope["method"] == "GET" and (path in ("/", "/api/health") or path.startswith("/pages/")):
        return Audience.PUBLIC
    if path == scope["app"].openapi_url:
        return Audience.SIGNED_IN
    for route in iter_route_contexts(scope["app"].routes):
        if route.matches(scope)[0] == Match.FULL:
            return audience_of(route.endpoint)
    return Audience.SIGNED_IN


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
