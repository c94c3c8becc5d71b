"""Flexible bookings through the desk. One van has one seat, and a ride with its way back takes 20 minutes."""

import pytest

from jrtjax.server.days import turns
from tests.server.desks import DAY, desk_in, row, service_file


def ride(name, pickup, dropoff):
    return row(name, 10, 20, pickup, f"{pickup}-{dropoff}")


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setattr(turns, "ANSWER_SECONDS", 1)
    with desk_in(tmp_path, service_file(tmp_path, seats=1)) as caller:
        yield caller


def test_the_promise_gives_the_windows_and_the_options_list_it_first(desk):
    desk.promised(ride("first", "09:00", "09:10"))
    request = {"trips": [ride("b", "09:05", "09:15")], "flexible_minutes": 30}
    options = desk.http.post(f"{DAY}/booking-options", json=request).json()["offers"]
    assert [offer["windows"][0]["pickup_earliest"] for offer in options] == [
        "09:20:00",
        "09:25:00",
        "09:35:00",
        "08:35:00",
    ]
    answer = desk.http.post(f"{DAY}/bookings", json=request)
    assert (answer.status_code, answer.json()["windows"]) == (201, options[0]["windows"])
    assert desk.http.post(f"{DAY}/bookings", json=request).status_code == 200


def test_it_learns_from_the_days_that_it_has_stored(desk):
    def promised_time(day):
        answer = desk.book(ride("a", "09:10", "09:20"), day=day, flexible_minutes=10)
        return answer.json()["windows"][0]["pickup_earliest"]

    assert promised_time("2026-03-02") == "09:10:00"
    for later in ride("gone", "06:30", "06:40"), ride("x", "09:10", "09:20"), ride("y", "09:30", "09:40"):
        assert desk.book(later, day="2026-03-04").status_code == 201
    # A week later, x and y are expected again. All three fit only at 09:00, 09:20 and 09:40.
    assert promised_time("2026-03-11") in ("09:00:00", "09:20:00")
