"""Adds the calendar to the desk."""

from fastapi import FastAPI

from jrtjax.problem.trips import Trips
from jrtjax.server.calendar import routes
from jrtjax.server.calendar.limits import refusal_of
from jrtjax.server.calendar.store import CalendarStore
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay


def install(desk: Desk, app: FastAPI) -> None:
    store = app.state.calendar = CalendarStore(desk.database, desk.clock)

    def check(day: OpenDay, trips: Trips) -> None:
        if day.date and (refusal := refusal_of(store.current, day.date, (*trips, *trips.will_call))):
            raise refusal

    def refresh(author: str) -> list[str]:
        desk.refresh_services()
        return []

    desk.calendar = store.service_on
    desk.booking_checks.append(check)
    store.on_change.append(refresh)
    app.include_router(routes.router)
