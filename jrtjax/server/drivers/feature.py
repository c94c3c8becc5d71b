"""Adds the driver's page and the runs' logs to the desk."""

from fastapi import FastAPI

from jrtjax.server.days.desk import Desk
from jrtjax.server.drivers import office_routes, phone_routes
from jrtjax.server.drivers.store import RunRecords


def install(desk: Desk, app: FastAPI) -> None:
    app.state.run_records = RunRecords(desk.database, desk.clock)
    app.include_router(phone_routes.router)
    app.include_router(office_routes.router)
