"""Adds standing orders to the desk, after the calendar and the riders."""

from fastapi import FastAPI

from jrtjax.server.days.desk import Desk
from jrtjax.server.standing_orders import routes
from jrtjax.server.standing_orders.orders import StandingOrders


def install(desk: Desk, app: FastAPI) -> None:
    orders = app.state.standing_orders = StandingOrders(desk, app.state.riders, app.state.calendar)
    desk.on_open.append(orders.promises.start)
    app.state.calendar.on_change.append(orders.follow_calendar)
    app.state.riders.on_change.append(orders.follow_riders)
    app.state.riders.holders["standing_orders"] = orders
    app.include_router(routes.router)
