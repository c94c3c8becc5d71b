"""Undo and the history, which are both read from the log."""

import pytest

from tests.server.accounts.signed_in import signed_in
from tests.server.desks import DATE, DAY, Clock, desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more="[overflow]\nper_trip = 40\n")) as caller:
        yield caller


def undo(desk, revision=None, headers=()):
    return desk.http.post(f"{DAY}/undo", json={"revision": revision}, headers={"If-Match": "*", **dict(headers)})


def schedule_by_run(desk):
    schedule = desk.schedule()
    return schedule | {"routes": {route["vehicle"]: route for route in schedule["routes"]}}


def served(desk):
    return {name: trip["run"] for name, trip in desk.trips().items()}


def test_undo_walks_back_through_every_change_and_the_history_keeps_them_all(desk):
    steps = [
        lambda: desk.book(row("a", 20, 21)),
        lambda: desk.book(row("b", 21, 20)),
        lambda: desk.edit("PUT", "/places/b", {"run": "2"}),
        lambda: desk.edit("PUT", "/places/a", {"run": "(taxi)"}),
        lambda: desk.edit("DELETE", "/bookings/b"),
    ]
    schedules = []
    for step in steps:
        schedules.append(schedule_by_run(desk))
        assert (answer := step()).is_success, answer.text
    assert (desk.runs(), desk.schedule()["overflow"], desk.schedule()["operating_cost"]) == ({}, ["a"], 40)
    for earlier in reversed(schedules):
        assert desk.edit("POST", "/undo").status_code == 200
        assert schedule_by_run(desk) == earlier
    assert desk.edit("POST", "/undo").status_code == 409
    assert [entry["action"] for entry in desk.history()] == ["book", "book", "place", "place", "cancel"] + ["undo"] * 5
    assert "b moves from run 1 to 2" in desk.history()[2]["details"][0]


def test_undo_never_removes_a_colleagues_later_booking(desk):
    colleague = signed_in(desk, "call-taker", "kim")
    mine = desk.book(row("mine", 20, 21)).json()["revision"]
    move = desk.edit("PUT", "/places/mine", {"run": "2"}).json()["revision"]
    desk.book(row("theirs", 21, 20), headers=colleague)
    assert [undo(desk).json()["cause"], undo(desk, move).json()["cause"]] == ["others_change", "later_change"]
    assert undo(desk, mine, colleague).json()["cause"] == "others_change"
    assert [undo(desk, mine).status_code for _ in range(2)] == [200, 409]
    assert served(desk).keys() == {"theirs"}
    # Going back to before their booking would bring mine back.
    assert undo(desk, headers=colleague).status_code == 200
    assert served(desk) == {}
    assert [entry["author"] for entry in desk.history()] == ["token", "token", "kim", "token", "kim"]


def test_undo_keeps_the_denials_recorded_since(desk):
    desk.promised(row("a", 20, 21))
    assert desk.book(row("crowd", 1, 2, seats=9, no_taxi=True)).status_code == 409
    assert undo(desk).status_code == 200
    assert (served(desk), [denial["trip_id"] for denial in desk.view()["denials"]]) == ({}, ["crowd"])


def test_undo_does_not_rewrite_what_has_been_driven_since(tmp_path):
    clock = Clock(f"{DATE}T07:00Z")
    with desk_in(tmp_path, service_file(tmp_path, more='[bookings]\ntime_zone = "UTC"'), clock=clock) as desk:
        desk.promised(row("a", 10, 20, "08:00"))
        assert desk.http.delete(f"{DAY}/bookings/a").status_code == 204
        clock.set(f"{DATE}T09:00Z")
        assert (undo(desk).status_code, served(desk)) == (409, {})
