"""Changes by hand, undo, solving, and improvement in the background."""

import threading

import pytest

import jrtjax
from jrtjax.server.days import improver, solving, turns
from tests.server.desks import DAY, desk_in, row, service_file, wait_until

TAXIS = "[overflow]\nper_trip = 40\n"


def place(desk, name, run):
    return desk.edit("PUT", f"/places/{name}", {"run": run})


@pytest.fixture
def searched(monkeypatch):
    """An event that is set when a solve has its schedule. The solve then goes on until it is stopped."""
    event, real = threading.Event(), solving.solved

    def held(workday, now, seconds, stop, progress):
        schedule = real(workday, now, 0.3, None, progress)
        event.set()
        stop.wait(60)
        return schedule

    monkeypatch.setattr(solving, "solved", held)
    return event


def apart(desk, *rows):
    """Two trips that could share a van, on one each, with nothing locked."""
    desk.promised(*rows)
    assert place(desk, "b", "2").status_code == desk.edit("DELETE", "/places/b").status_code == 200
    assert desk.runs() == {"a": "1", "b": "2"}


def solve(desk, seconds):
    assert desk.http.post(f"{DAY}/solve", json={"seconds": seconds}).status_code == 202


@pytest.mark.parametrize(
    ("a", "b", "rules", "rule"),
    [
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


def test_a_solve_keeps_promises_and_locks_and_what_is_booked_meanwhile(tmp_path, searched):
    # With no promise, the van that takes `far` would serve both of the riders in the south.
    rows = [row("far", 40, 50, "08:00"), row("north", 40, 10, "08:00", seats=4)]
    south = [row(f"s{number}", -20, -30, "08:00") for number in range(2)]
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        desk.promised(*rows)
        assert place(desk, "north", run := desk.runs()["north"]).is_success
        assert desk.imported(south).status_code == 200
        solve(desk, 600)
        assert searched.wait(60)
        rows.append(row("meanwhile", 5, 6, "11:00"))
        desk.promised(rows[-1])
        assert desk.http.delete(f"{DAY}/solve").status_code == 204
        assert desk.http.get(f"{DAY}/status").json()["solve"]["outcome"].startswith("Planned the day")
        assert (desk.runs().keys(), desk.runs()["north"]) == ({"far", "north", "meanwhile"}, run)
        assert not desk.faults(rows + south, tmp_path / "rules.toml")


def test_a_bound_outlasts_a_restart_but_not_a_change_of_the_service(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.imported([row("a", 20, 30, seats=1), row("b", 20, 30, seats=5)])
        solve(desk, 0.3)
        wait_until(desk, lambda status: status["solve"]["outcome"])
    for seats, bound in (4, 1), (9, 2):
        with desk_in(tmp_path, service_file(tmp_path, seats=seats)) as desk:
            assert desk.schedule()["upper_bound"] == bound


def test_move_options_list_the_runs_that_fit_first_and_say_how_late_the_others_would_be(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=3)) as desk:
        desk.promised(row("a", 20, 30, "08:00", rider_name="Ann Lee"), row("b", 35, 40, "08:10", rider_name="Bo Diaz"))
        other, options = desk.runs()["a"], desk.http.get(f"{DAY}/move-options/b").json()["options"]
        fitting = [option["fits"] for option in options]
        assert fitting[0] and fitting == sorted(fitting, reverse=True)
        # From a's pickup at 08:00 it is 15 minutes to b's.
        (late,) = [option for option in options if option["run"] == other]
        assert (late["fits"], late["forcible"], late["minutes"], late["late_trip_id"]) == (False, True, 5, "b")
        assert "Bo Diaz" in late["message"]


def test_a_move_can_be_forced_past_a_time_rule_but_not_past_the_seats(tmp_path):
    rows = row("a", 20, 30, "08:00"), row("b", 35, 40, "08:10"), row("crowd", 20, 30, "08:00", seats=5)
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        desk.promised(*rows[:2])
        run = desk.runs()["a"]
        assert place(desk, "b", run).json()["forcible"]
        assert desk.edit("PUT", "/places/b", {"run": run, "force": True}).status_code == 200
        (exception,) = desk.view()["exceptions"]
        assert (exception["trip_id"], exception["rule"], exception["minutes"]) == ("b", "window", 5)
        assert desk.imported(rows[2:]).status_code == 200
        answer = desk.edit("PUT", "/places/crowd", {"run": run, "force": True})
        assert (answer.status_code, answer.json()["forcible"]) == (409, False)
        # A run that breaks a rule does not shut the day.
        desk.promised(row("later", 5, 6, "12:00"))


def test_a_solve_under_a_service_that_has_changed_meanwhile_is_not_used(tmp_path, searched):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.imported([row("a", 20, 30, seats=1), row("b", 20, 30, seats=5)])
        solve(desk, 600)
        assert searched.wait(60)
        desk.desk.adopt(jrtjax.read_service(service_file(tmp_path, seats=9)))
        assert "service changed" in wait_until(desk, lambda status: status["solve"]["outcome"])["solve"]["outcome"]
        assert (desk.history()[-1]["action"], desk.schedule()["upper_bound"]) == ("service", 2)


def test_after_publishing_the_desk_lists_the_runs_to_reprint_and_the_riders_to_ring(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        desk.promised(
            row("a", 20, 30, "08:00", rider_name="Ann Lee", rider_phone="555 0101"), row("b", 35, 40, "08:10")
        )
        assert desk.http.post(f"{DAY}/publish").status_code == 200
        assert desk.view()["publication"]["author"] == "token"
        assert desk.http.get(f"{DAY}/notices").json() | {"revision": 0} == {"revision": 0, "reprint": [], "ring": []}
        freed = desk.runs()["b"]
        assert desk.edit("PUT", "/places/b", {"run": desk.runs()["a"], "force": True}).status_code == 200
        desk.accept(desk.propose("07:45", late={desk.runs()["a"]: 40}))
        notices = desk.http.get(f"{DAY}/notices").json()
        assert {one["run"] for one in notices["reprint"]} == set(desk.runs().values()) | {freed}
        assert ("Ann Lee", "555 0101") in [(one["name"], one["phone"]) for one in notices["ring"]]
        told = {
            "runs": [one["run"] for one in notices["reprint"]],
            "trips": [one["trip_id"] for one in notices["ring"]],
        }
        assert desk.http.post(f"{DAY}/notices/clear", json=told).status_code == 200
        assert desk.http.get(f"{DAY}/notices").json() | {"revision": 0} == {"revision": 0, "reprint": [], "ring": []}
