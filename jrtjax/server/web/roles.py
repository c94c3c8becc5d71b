"""How a route declares who may use it, and learns who is asking. The guards enforce the declaration."""

from collections.abc import Callable
from enum import Enum
from typing import Annotated, TypeVar

from fastapi import Depends, Request

from jrtjax.server.access import Role, User

_Endpoint = TypeVar("_Endpoint", bound=Callable[..., object])


class Audience(Enum):
    """The roles that may use a route. `PUBLIC` needs no token."""

    PUBLIC = None
    SIGNED_IN = frozenset(Role)
    READING = frozenset({Role.ADMINISTRATOR, Role.SCHEDULER, Role.CALL_TAKER, Role.VIEWER})
    BOOKING = frozenset({Role.ADMINISTRATOR, Role.SCHEDULER, Role.CALL_TAKER})
    SCHEDULING = frozenset({Role.ADMINISTRATOR, Role.SCHEDULER})
    DRIVING = frozenset({Role.ADMINISTRATOR, Role.SCHEDULER, Role.DRIVER})
    ADMINISTRATION = frozenset({Role.ADMINISTRATOR})


def allow(audience: Audience) -> Callable[[_Endpoint], _Endpoint]:
    """Decorate a route's function, under the router's own decorator. Without it, only administrators get in."""

    def declare(endpoint: _Endpoint) -> _Endpoint:
        vars(endpoint)["audience"] = audience
        return endpoint

    return declare


def audience_of(endpoint: object) -> Audience:
    return getattr(endpoint, "audience", Audience.ADMINISTRATION)


async def _user(request: Request) -> User:
    return request.scope["user"]


TheUser = Annotated[User, Depends(_user)]
