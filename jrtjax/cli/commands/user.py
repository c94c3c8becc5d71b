"""`jrtjax user`: the desk's accounts, whether or not the desk is running."""

import argparse
import getpass
import sys
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

from jrtjax.problem.errors import require
from jrtjax.server.access import Role
from jrtjax.server.accounts.users import check_name

AUTHOR = "(command line)"
_ACTIONS = {
    "add": "add a user; the password is asked for, or read from standard input",
    "password": "set a new password, which lifts a lock-out and revokes the user's sessions and tokens",
    "role": "change a user's role",
    "disable": "shut a user out, and revoke their sessions and tokens",
    "enable": "let a disabled user in again",
    "list": "list the users",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", dest="action", metavar="ACTION", required=True)
    for name, summary in _ACTIONS.items():
        action = actions.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name != "list":
            action.add_argument("name", metavar="NAME")
        if name in ("add", "role"):
            action.add_argument("--role", required=True, choices=[role.value for role in Role])
        action.add_argument(
            "--data", type=Path, default=Path("desk"), metavar="DIR", help="the desk's folder (default: %(default)s)"
        )


def run(arguments: argparse.Namespace) -> int:
    require(find_spec("argon2"), "accounts need the desk's packages: install jrtjax with its extra `serve`")
    from jrtjax.server.accounts.store import Accounts
    from jrtjax.server.store.database import Database

    action, folder = arguments.action, arguments.data
    if action == "add":
        check_name(arguments.name)
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    else:
        require((folder / "desk.sqlite").exists(), f"{folder} holds no desk; is --data right?")
    with closing(Database(folder / "desk.sqlite")) as database:
        accounts = Accounts(database)
        match action:
            case "add":
                accounts.add(arguments.name, Role(arguments.role), _password(), AUTHOR)
            case "password":
                accounts.change(accounts.user(arguments.name).name, AUTHOR, password=_password())
            case "role":
                accounts.change(arguments.name, AUTHOR, role=Role(arguments.role))
            case "disable" | "enable":
                accounts.change(arguments.name, AUTHOR, disabled=action == "disable")
        for user in accounts.users() if action == "list" else [accounts.user(arguments.name)]:
            print(f"{user.name}: {user.role}{', disabled' * user.disabled}{', locked out' * user.locked}")
    return 0


def _password() -> str:
    if not sys.stdin.isatty():
        return sys.stdin.readline().rstrip("\r\n")
    password = getpass.getpass("Password: ")
    require(password == getpass.getpass("The same again: "), "the two passwords differ")
    return password
