"""Administering users. A user is disabled and never deleted, so that a name in the history means one person."""

from fastapi import APIRouter

from jrtjax.server.access import Role
from jrtjax.server.accounts.parameters import TheAccounts
from jrtjax.server.accounts.store import Account
from jrtjax.server.accounts.users import name_key
from jrtjax.server.audit import AuditEntry
from jrtjax.server.errors import Refused
from jrtjax.server.web.answers import problems
from jrtjax.server.web.parameters import Body
from jrtjax.server.web.roles import Audience, TheUser, allow

router = APIRouter(prefix="/api", tags=["accounts"])


class NewUser(Body):
    name: str
    role: Role
    password: str


class UserChange(Body):
    role: Role | None = None
    password: str | None = None
    disabled: bool | None = None


@router.get("/users")
@allow(Audience.ADMINISTRATION)
def users(accounts: TheAccounts) -> list[Account]:
    return accounts.users()


@router.post("/users", status_code=201, responses=problems(_409="The name is taken"))
@allow(Audience.ADMINISTRATION)
def add_user(accounts: TheAccounts, user: TheUser, new: NewUser) -> Account:
    accounts.add(new.name, new.role, new.password, user.name)
    return accounts.user(new.name)


@router.patch("/users/{name}", responses=problems(_404="No such user"))
@allow(Audience.ADMINISTRATION)
def change_user(accounts: TheAccounts, user: TheUser, name: str, change: UserChange) -> Account:
    """A new password, or disabling the user, revokes their sessions and API tokens."""
    if name_key(name) == name_key(user.name) and (change.disabled or change.role not in (None, user.role)):
        raise Refused("You cannot disable yourself or change your own role. Ask another administrator.")
    accounts.change(name, user.name, change.role, change.password, change.disabled)
    return accounts.user(name)


@router.get("/account-history")
@allow(Audience.ADMINISTRATION)
def account_history(accounts: TheAccounts) -> list[AuditEntry]:
    """The latest changes to users and tokens, and who made each."""
    return accounts.audit.entries()
