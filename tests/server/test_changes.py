"""Changes by hand, undo, solving, and improvement in the background."""

import time

import pytest

from jrtjax.server.days import improver, turns
from tests.server.desks import DAY, desk_in, row, service_file

TAXIS = "[overflow]\nper_trip = 40\n"


def place(desk, name, run):
    return desk.edit("PUT", f"/places/{name}", {"run": run})


def apart(desk, *rows):
    """Two trips that could share a van, on one each, with nothing locked."""
    desk.promised(*rows)
    assert place(desk, "b", "2").status_code == desk.edit("DELETE", "/places/b").status_code == 200
    assert desk.runs() == {"a": "1", "b": "2"}


def wait_until(desk, settled):
    while not settled(status := desk.http.get(f"{DAY}/status").json()):
        time.sleep(0.03)
    return status


def solve(desk, seconds):
    assert desk.http.post(f"{DAY}/solve", json={"seconds": seconds}).status_code == 202


@pytest.mark.parametrize(
    ("a", "b", "rules", "rule"),
    [
        (row("a", 20, 30, "08:00", seats=3), row("b", 20, 30, "08:00", seats=2), "", "seats"),
        (row("a", 20, 30, "08:00"), row("b", 20, 30, "08:00", ride_alone=True), "", "group"),
        (row("a", 20, 30, "08:00"), row("b", 10, 30, "08:10"), "max_ride_minutes = 25", "ride"),
        (row("a", 20, 30, "08:00"), row("b", 20, 30, "18:00"), "", "shift_length"),
        (row("a", 20, 30, "08:00"), row("b", -20, -30, "08:00"), "", "window"),
    ],
)
def test_a_move_that_breaks_a_rule_is_refused_with_the_rule(tmp_path, a, b, rules, rule):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more=rules)) as desk:
        desk.promised(a, b)
        before = desk.schedule()
        answer = place(desk, "b", desk.runs()["a"])
        assert (answer.status_code, answer.json()["rule"]) == (409, rule)
        assert place(desk, "b", "(taxi)").json()["rule"] == "overflow"
        assert [place(desk, *unknown).status_code for unknown in (("b", "9"), ("z", "1"))] == [404, 404]
        assert desk.schedule() == before


def test_undo_walks_back_through_every_change_and_the_history_keeps_them_all(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more=TAXIS)) as desk:
        steps = [
            lambda: desk.book(row("a", 20, 21)),
            lambda: desk.book(row("b", 21, 20)),
            lambda: place(desk, "b", "2"),
            lambda: place(desk, "a", "(taxi)"),
            lambda: desk.edit("DELETE", "/bookings/b"),
        ]
        schedules = []
        for step in steps:
            schedules.append(desk.schedule())
            assert (answer := step()).is_success, answer.text
        assert (desk.runs(), desk.schedule()["overflow"], desk.schedule()["operating_cost"]) == ({}, ["a"], 40)
        for earlier in reversed(schedules):
            assert desk.edit("POST", "/undo").status_code == 200
            assert desk.schedule() == earlier
        assert desk.edit("POST", "/undo").status_code == 409
        history = desk.http.get(f"{DAY}/history").json()[::-1]
        assert [entry["action"] for entry in history] == ["book", "book", "place", "place", "cancel"] + ["undo"] * 5
        assert history[2]["details"][0].startswith("b moves from vehicle 1 to 2")


def test_other_riders_are_moved_to_make_room_unless_they_are_locked(tmp_path, monkeypatch):
    # No van can take c and either of the others, so those must share one.
    rows = [row("a", 20, 21, "08:00"), row("b", 21, 20, "10:00"), row("c", -20, -80, "08:10", "09:10-10:00")]
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        apart(desk, *rows[:2])
        assert place(desk, "a", "1").is_success and place(desk, "b", "2").is_success
        assert desk.book(rows[2]).status_code == 409
        desk.edit("DELETE", "/places/a")
        monkeypatch.setattr(turns, "ANSWER_SECONDS", 60)
        desk.promised(rows[2])
        assert desk.runs() == {"a": "2", "b": "2", "c": "1"}
        assert not desk.faults(rows, tmp_path / "rules.toml")


def test_between_calls_the_schedule_improves_and_keeps_its_promises(tmp_path, monkeypatch):
    monkeypatch.setattr(improver, "ROUNDS", (0.05,))
    rows, service = [row("a", 20, 21, "08:00"), row("b", 21, 20, "08:05")], service_file(tmp_path, vehicles=2)
    with desk_in(tmp_path, service) as desk:
        apart(desk, *rows)
    with desk_in(tmp_path, service, improving=True) as desk:
        # On a busy machine a round may be over before it has begun, and the next call starts another.
        while len(set(desk.runs().values())) == 2 and len(rows) < 50:
            rows.append(row(f"c{len(rows)}", 20, 19, "08:10-09:00", seats=0))
            desk.promised(rows[-1])
            wait_until(desk, lambda status: not status["improving"])
        assert len(set(desk.runs().values())) == 1
        assert desk.http.get(f"{DAY}/history").json()[0]["action"] == "improve"
        assert not desk.faults(rows, service)


def test_a_solve_keeps_promises_and_locks_and_what_is_booked_meanwhile(tmp_path):
    # With no promise, the van that takes `far` would serve both of the riders in the south.
    rows = [row("far", 40, 50, "08:00"), row("north", 40, 10, "08:00", seats=4)]
    south = [row(f"s{number}", -20, -30, "08:00") for number in range(2)]
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        desk.promised(*rows)
        assert place(desk, "north", run := desk.runs()["north"]).is_success
        assert desk.imported(south).status_code == 200
        solve(desk, 600)
        wait_until(desk, lambda status: status["solve"]["progress"])
        rows.append(row("meanwhile", 5, 6, "11:00"))
        desk.promised(rows[-1])
        assert desk.http.delete(f"{DAY}/solve").status_code == 204
        assert desk.http.get(f"{DAY}/status").json()["solve"]["outcome"].startswith("Planned the day")
        assert (desk.runs().keys(), desk.runs()["north"]) == ({"far", "north", "meanwhile"}, run)
        assert not desk.faults(rows + south, tmp_path / "rules.toml")


def test_a_promise_made_during_a_solve_pushes_out_trips_that_have_none(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.imported([row(f"s{number}", -20, -30, "08:00", must_serve="yes") for number in range(3)])
        solve(desk, 600)
        wait_until(desk, lambda status: (status["solve"]["progress"] or {}).get("served") == 3)
        desk.promised(row("north", 20, 30, "08:00"))
        desk.http.delete(f"{DAY}/solve")
        assert desk.runs().keys() == {"north"}
        assert {entry["cause"] for entry in desk.schedule()["unserved"]} == {"no_room"}


def test_a_bound_outlasts_a_restart_but_not_a_change_of_the_service(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.imported([row("a", 20, 30, seats=1), row("b", 20, 30, seats=5)])
        solve(desk, 0.3)
        wait_until(desk, lambda status: status["solve"]["outcome"])
    for seats, bound in (4, 1), (9, 2):
        with desk_in(tmp_path, service_file(tmp_path, seats=seats)) as desk:
            assert desk.schedule()["upper_bound"] == bound
