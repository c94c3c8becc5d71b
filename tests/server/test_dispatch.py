"""A day that is under way."""

import pytest

from tests.server.desks import DAY, desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as caller:
        caller.promised(row("a", 10, 20, "08:00", "08:00-08:30"), row("b", 20, 10, "10:00"))
        yield caller


def propose(desk, now, **news):
    return desk.edit("POST", "/proposals", {"now": now, **news})


def accept(desk, proposal):
    return desk.http.post(f"{DAY}/proposals/{proposal.json()['proposal']}/acceptance")


def test_a_proposal_names_the_promises_it_breaks_and_changes_nothing_until_it_is_accepted(desk):
    before, proposal = desk.schedule(), propose(desk, "09:00", out_of_service=["1"])
    assert [text.split()[0] for text in proposal.json()["broken_promises"]] == ["b"]
    assert desk.schedule() == before
    assert [accept(desk, proposal).status_code for _ in range(2)] == [200, 412]
    assert desk.runs() == {"a": "1"}
    assert desk.book(row("b", 20, 10, "10:00")).status_code == 409
    desk.edit("POST", "/undo")
    assert (desk.schedule(), desk.view()["now"]) == (before, None)


def test_marking_the_wrong_stop_shows_in_the_proposal(desk):
    proposal = propose(desk, "09:00", done=[{"trip_id": "b", "kind": "pickup", "time": "09:00"}])
    assert "b picked up 60 min early" in proposal.json()["new_faults"][0]


def test_a_proposal_made_before_a_booking_is_refused(desk):
    proposal = propose(desk, "08:05", late={"1": 5})
    desk.promised(row("c", 10, 20, "11:00"))
    assert accept(desk, proposal).status_code == 412
    assert "c" in desk.runs()


def test_the_past_stays_as_it_was_while_riders_go_on_booking(desk):
    assert accept(desk, propose(desk, "08:07", done=[{"trip_id": "a", "kind": "pickup", "time": "08:06"}])).is_success
    assert desk.book(row("past", 1, 2, "07:00")).status_code == 409
    desk.promised(row("c", 10, 20, "11:00"))
    assert [desk.http.delete(f"{DAY}/bookings/{name}").status_code for name in "ab"] == [409, 204]
    stops = desk.schedule()["routes"][0]["stops"]
    assert [(stop["trip_id"], stop["time"][:5]) for stop in stops[:3]] == [
        ("a", "08:06"),
        ("a", "08:16"),
        ("c", "11:00"),
    ]
    assert [stop["reported"] for stop in desk.view()["runs"][0]["stops"]] == [True, False, False, False]
    assert "reached 08:07" in propose(desk, "08:00").json()["error"]
    assert desk.http.post(f"{DAY}/solve", json={}).status_code == 409


@pytest.mark.parametrize(
    "news", [{"no_show": ["z"]}, {"late": {"9": 5}}, {"late": {"1": -5}}, {"ready": {"a": "8:61"}}]
)
def test_news_that_makes_no_sense_is_bad_input(desk, news):
    assert propose(desk, "09:00", **news).status_code == 422
