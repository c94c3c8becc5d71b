"""Logging in and out, a user's own password, and API tokens."""

import dataclasses
from typing import Annotated

from fastapi import APIRouter, Request
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from jrtjax.server.access import TOKEN_HOLDER, Role, User
from jrtjax.server.accounts.parameters import TheAccounts
from jrtjax.server.accounts.store import Token, WrongPassword
from jrtjax.server.accounts.users import LONGEST_NAME, check_password, name_key
from jrtjax.server.errors import BadInput, DeskError
from jrtjax.server.web.answers import problems
from jrtjax.server.web.parameters import Body
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api", tags=["accounts"])


class Forbidden(DeskError):
    status = 403


class Credentials(Body):
    name: str
    password: str


class NewPassword(Body):
    password: Annotated[str, Field(description="The present one")]
    new_password: str


class TokenRequest(Body):
    label: Annotated[str, Field(min_length=1, max_length=LONGEST_NAME, description="What the token is for")]
    days: Annotated[int, Field(ge=1, le=730)] = 90
    name: Annotated[str | None, Field(description="Whose token, if an administrator makes it for another")] = None


@dataclasses.dataclass(frozen=True)
class IssuedToken(Token):
    """`token` is shown this once. Send it as `Authorization: Bearer TOKEN`."""

    token: str


@router.post("/sessions", status_code=201, responses=problems(_429="Too many failed log-ins under this name"))
@allow(Audience.PUBLIC)
async def log_in(accounts: TheAccounts, credentials: Credentials, request: Request) -> IssuedToken:
    """Needs no token."""
    # Log-ins queue here, without a thread, so that a burst of them cannot take the threads that bookings need.
    async with request.app.state.log_in_queue:
        return _issued(*await run_in_threadpool(accounts.log_in, credentials.name, credentials.password))


@router.get("/session")
@allow(Audience.SIGNED_IN)
async def session(user: TheUser) -> User:
    """Whose token this is."""
    return user


@router.delete("/session", status_code=204)
@allow(Audience.SIGNED_IN)
def log_out(accounts: TheAccounts, user: TheUser, request: Request) -> None:
    """End the session that sends this. An API token, and the desk's own, stay valid."""
    if (token := request.scope.get("token")) and token.kind == "session":
        accounts.revoke(token.id, user)


@router.put("/session/password")
@allow(Audience.SIGNED_IN)
def change_password(accounts: TheAccounts, user: TheUser, change: NewPassword) -> IssuedToken:
    """Revokes all of the user's sessions and API tokens, and answers with a new session."""
    if user == TOKEN_HOLDER:
        raise BadInput("The desk's own token has no password.")
    check_password(change.new_password)
    try:
        accounts.log_in(user.name, change.password)
    except WrongPassword as error:
        raise BadInput("The present password is wrong.") from error
    accounts.change(user.name, user.name, password=change.new_password)
    return _issued(*accounts.log_in(user.name, change.new_password))


@router.get("/tokens")
@allow(Audience.SIGNED_IN)
def tokens(accounts: TheAccounts, user: TheUser) -> list[Token]:
    """The user's own sessions and API tokens; for an administrator, everyone's."""
    return accounts.tokens(user)


@router.post("/tokens", status_code=201)
@allow(Audience.SIGNED_IN)
def make_token(accounts: TheAccounts, user: TheUser, wanted: TokenRequest, request: Request) -> IssuedToken:
    """An API token, which acts as its user until it expires or is revoked."""
    owner = wanted.name or user.name
    if (token := request.scope.get("token")) and token.kind == "api":
        raise Forbidden("An API token cannot make another, which would outlive it. Log in first.")
    if user.role != Role.ADMINISTRATOR and name_key(owner) != name_key(user.name):
        raise Forbidden("Only an administrator can make a token for another user.")
    if owner == TOKEN_HOLDER.name:
        raise BadInput("Give the name of the user whom the token is to act as.")
    return _issued(*accounts.issue_api_token(owner, wanted.label, wanted.days, user.name))


@router.delete("/tokens/{token_id}", status_code=204, responses=problems(_404="No such token of this user"))
@allow(Audience.SIGNED_IN)
def revoke_token(accounts: TheAccounts, user: TheUser, token_id: int) -> None:
    accounts.revoke(token_id, user)


def _issued(secret: str, token: Token) -> IssuedToken:
    return IssuedToken(**vars(token), token=secret)
