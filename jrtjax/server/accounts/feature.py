"""Adds accounts to the desk."""

import asyncio

from fastapi import FastAPI

from jrtjax.server.accounts import session_routes, user_routes
from jrtjax.server.accounts.store import Accounts
from jrtjax.server.days.desk import Desk


def install(desk: Desk, app: FastAPI) -> None:
    app.state.accounts = Accounts(desk.database, desk.clock)
    app.state.log_in_queue = asyncio.Lock()
    app.include_router(session_routes.router)
    app.include_router(user_routes.router)
