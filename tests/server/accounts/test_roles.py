"""Every route in the application's route table, asked by every role and by nobody."""

import re

import pytest
from fastapi.routing import iter_route_contexts

from jrtjax.server.access import Access
from jrtjax.server.app import create_app
from jrtjax.server.days.desk import Desk
from jrtjax.server.web.roles import Audience, audience_of
from tests.server.accounts.signed_in import bearer, signed_in
from tests.server.desks import TOKEN, desk_in, service_file

ROLES = "administrator", "scheduler", "call-taker", "driver", "viewer"
NOBODY = "nobody"
# Who may use each route, stated apart from the routes' own declarations. A new route must be added here.
# D stands for /api/days/*, and * for a parameter.
EXPECTED = {
    (*ROLES, NOBODY): "GET /, GET /pages/*, GET /driver/*, GET /api/health, POST /api/sessions",
    ROLES: """
        GET /api/openapi.json, GET /api/display, GET /api/session, DELETE /api/session, PUT /api/session/password,
        GET /api/tokens, POST /api/tokens, DELETE /api/tokens/*
    """,
    ("administrator", "scheduler", "call-taker", "viewer"): """
        GET /api/days, GET D, GET D/status, GET D/schedule, GET D/drawing, GET D/files/*, GET D/history,
        GET /api/calendar, GET /api/calendar/*, GET /api/alerts, GET D/runs/*, GET D/search, GET D/notices,
        GET /api/reports, GET /api/reports/workbook, GET /api/reports/completed-trips
    """,
    ("administrator", "scheduler", "driver"): "GET /api/driver/run, POST /api/driver/taps",
    ("administrator", "scheduler", "call-taker"): """
        POST D/bookings, DELETE D/bookings/*, POST D/undo, POST D/booking-options, PATCH D/bookings/*,
        POST D/waiting-list, POST D/waiting-list/*/booking, DELETE D/waiting-list/*, POST D/notices/clear,
        GET /api/standing-orders, GET /api/standing-orders/*, PUT /api/standing-orders/*, DELETE /api/standing-orders/*,
        GET /api/riders, POST /api/riders, GET /api/riders/*, PUT /api/riders/*, GET /api/riders/*/history,
        PUT /api/riders/*/usual-trip, POST /api/addresses/search, POST /api/addresses
    """,
    ("administrator", "scheduler"): """
        POST D/solve, DELETE D/solve, PUT D/places/*, DELETE D/places/*, POST D/proposals,
        POST D/proposals/*/acceptance, POST D/publish, GET D/move-options/*, POST D/stops, POST /api/imports,
        POST /api/exports, GET /api/exports/*, POST D/imports, POST /api/sample,
        POST /api/rider-imports, PUT /api/calendar, POST /api/calendar/feed, GET /api/riders/*/export,
        GET /api/exports/*/addresses, GET D/run-logs, GET D/run-logs/*, PATCH D/run-logs/*, PUT D/drivers/*
    """,
    ("administrator",): """
        DELETE D, GET /api/backup, POST /api/service/form, PUT /api/service, PUT /api/service/map, DELETE /api/riders/*,
        GET /api/users, POST /api/users, PATCH /api/users/*, GET /api/account-history
    """,
}
ALLOWED = {route.strip(): set(roles) for roles, routes in EXPECTED.items() for route in routes.split(",")}


@pytest.fixture(scope="module")
def routes(tmp_path_factory):
    """Each route's function, by its name in EXPECTED."""
    desk = Desk(tmp_path_factory.mktemp("routes"))
    table = list(iter_route_contexts(create_app(desk, Access(TOKEN)).routes))
    desk.close()
    return {
        f"{method} {re.sub('{.*?}', '*', route.path).replace('/api/days/*', 'D')}": route.endpoint
        for route in table
        for method in route.methods - {"HEAD"}
    }


def test_every_route_declares_its_roles_and_is_listed_here(routes):
    undeclared = {name for name, endpoint in routes.items() if not hasattr(endpoint, "audience")}
    assert undeclared == {"GET /api/openapi.json"}
    assert routes.keys() == ALLOWED.keys()


def test_a_route_that_declares_nothing_is_for_administrators():
    assert audience_of(lambda: None) is Audience.ADMINISTRATION


def test_each_role_is_let_into_exactly_its_routes(routes, tmp_path):
    """The parameters and the body are malformed, so that a request that is let in does next to nothing."""
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        askers = {NOBODY: {"Authorization": ""}}
        for role in ROLES:
            # An API token, unlike a session, survives the route that logs out.
            issued = desk.http.post("/api/tokens", json={"label": "test"}, headers=signed_in(desk, role))
            askers[role] = bearer(issued.json()["token"])
        wrong = []
        for name in routes:
            method, path = name.replace(" D", " /api/days/*").replace("*", "x").split()
            for role, headers in askers.items():
                body = None if method == "GET" else b"{"
                status = desk.http.request(method, path, content=body, headers=headers).status_code
                refusal = None if role in ALLOWED.get(name, ()) else 401 if role == NOBODY else 403
                if status != refusal if refusal else status in (401, 403, 405, 500):
                    wrong.append((name, role, status))
    assert wrong == []
