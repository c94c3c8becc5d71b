"""Adds the reports to the desk."""

from fastapi import FastAPI

from jrtjax.server.days.desk import Desk
from jrtjax.server.reports import routes
from jrtjax.server.reports.summariser import Summariser


def install(desk: Desk, app: FastAPI) -> None:
    summariser = app.state.summariser = Summariser(desk)
    desk.on_close.append(summariser.close)
    app.include_router(routes.router)
