"""Adds riders' records to the desk."""

from dataclasses import replace

from fastapi import FastAPI

from jrtjax.problem.trips import Trips
from jrtjax.server.days.desk import Desk
from jrtjax.server.days.open_day import OpenDay
from jrtjax.server.errors import Refused
from jrtjax.server.riders import routes
from jrtjax.server.riders.bookings import (
    Row,
    completed,
    completed_trip,
    rider_id_of,
    wheelchair_evidence,
    with_wheelchair,
)
from jrtjax.server.riders.directory import Directory
from jrtjax.server.riders.stored_trips import outdated_trips


def install(desk: Desk, app: FastAPI) -> None:
    riders = app.state.riders = Directory(desk.database, desk.clock)

    def complete_rows(day: OpenDay, rows: list[Row]) -> list[Row]:
        rider_id = rider_id_of(rows[0])
        if rider := riders.get(rider_id):
            return [completed(row, rider) for row in rows]
        if rider_id and (evidence := wheelchair_evidence(rider_id, day.current.workday.trips, rows)):
            return [with_wheelchair(row, evidence) for row in rows]
        return rows

    def complete_import(day: OpenDay, trips: Trips) -> Trips:
        items, will_call = (
            tuple(completed_trip(trip, rider) if (rider := riders.get(trip.rider_id)) else trip for trip in group)
            for group in (trips.items, trips.will_call)
        )
        return replace(trips, items=items, will_call=will_call)

    def check_eligibility(day: OpenDay, trips: Trips) -> None:
        for trip in *trips, *trips.will_call:
            if day.date and (rider := riders.get(trip.rider_id)) and (reason := rider.why_not_eligible(day.date)):
                raise Refused(reason, cause="not_eligible", offers=[])

    riders.on_change.append(lambda changed, author: outdated_trips(desk, changed))
    desk.row_hooks.append(complete_rows)
    desk.import_hooks.append(complete_import)
    desk.booking_checks.append(check_eligibility)
    desk.contacts = lambda rider_id: (rider.name, rider.phone) if (rider := riders.get(rider_id)) else None
    app.include_router(routes.router)
