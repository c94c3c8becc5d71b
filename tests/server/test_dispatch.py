"""A day that is under way."""

import pytest

from tests.server.desks import DATE, DAY, Clock, desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as caller:
        caller.promised(row("a", 10, 20, "08:00", "08:00-08:30"), row("b", 20, 10, "10:00"))
        yield caller


def test_a_proposal_names_the_promises_it_breaks_and_changes_nothing_until_it_is_accepted(desk):
    before, proposal = desk.schedule(), desk.propose("09:00", out_of_service=["1"])
    assert [text.split()[0] for text in proposal.json()["broken_promises"]] == ["b"]
    assert desk.schedule() == before
    assert [desk.accept(proposal).status_code for _ in range(2)] == [200, 412]
    assert desk.runs() == {"a": "1"}
    assert desk.book(row("b", 20, 10, "10:00")).status_code == 409
    desk.edit("POST", "/undo")
    assert (desk.schedule(), desk.view()["now"]) == (before, None)


def test_marking_the_wrong_stop_shows_in_the_proposal(desk):
    proposal = desk.propose("09:00", done=[{"trip_id": "b", "kind": "pickup", "time": "09:00"}])
    assert "b is picked up 60 min early" in proposal.json()["new_faults"][0]


def test_a_proposal_made_before_a_booking_is_refused(desk):
    proposal = desk.propose("08:05", late={"1": 5})
    desk.promised(row("c", 10, 20, "11:00"))
    assert desk.accept(proposal).status_code == 412
    assert "c" in desk.runs()


def test_the_past_stays_as_it_was_while_riders_go_on_booking(desk):
    assert desk.accept(desk.propose("08:07", done=[{"trip_id": "a", "kind": "pickup", "time": "08:06"}])).is_success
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
    assert "reached 08:07" in desk.propose("08:00").json()["error"]
    assert desk.http.post(f"{DAY}/solve", json={}).status_code == 409


@pytest.mark.parametrize(
    "report", [{"no_show": ["z"]}, {"late": {"9": 5}}, {"late": {"1": -5}}, {"ready": {"a": "8:61"}}]
)
def test_a_report_that_makes_no_sense_is_bad_input(desk, report):
    assert desk.propose("09:00", **report).status_code == 422


def test_a_rider_with_no_way_home_heads_every_page_until_rescued(tmp_path):
    legs = row("out", 10, 20, "08:00", rider_id="r", rider_name="Ann Lee"), row("home", 20, 10, "11:00", rider_id="r")
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        assert desk.book(*legs).status_code == 201
        proposal = desk.propose("09:00", out_of_service=["1"], rescue=False)
        assert [rider["trip_id"] for rider in proposal.json()["stranded"]] == ["home"]
        assert desk.http.get("/api/alerts").json() == {"stranded": []}
        desk.accept(proposal)
        (rider,) = desk.http.get("/api/alerts").json()["stranded"]
        assert (rider["day"], rider["trip_id"], rider["since"]) == (DATE, "home", "11:00:00")
        desk.accept(desk.propose("09:30", back_in_service=["1"]))
        assert (desk.http.get("/api/alerts").json()["stranded"], desk.runs().keys()) == ([], {"out", "home"})


def test_by_default_a_rider_who_is_out_is_brought_home(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.book(row("out", 10, 20, "08:00", rider_id="r"), row("home", 20, 10, "11:00", rider_id="r"))
        proposal = desk.propose("09:00", breakdown=["1"])
        assert (proposal.json()["stranded"], bool(proposal.json()["exceptions"])) == ([], True)
        desk.accept(proposal)
        assert desk.trips()["home"]["run"] not in (None, "1")


def test_the_search_follows_a_rider_from_a_broken_van_to_the_one_that_collects_them(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        desk.promised(row("a", 10, 40, "08:00"))
        desk.accept(desk.propose("08:05", breakdown=["1"]))
        found = desk.http.get(f"{DAY}/search", params={"q": "a"}).json()["trips"]
        assert found[0]["whereabouts"].startswith("Run 1 broke down. Run 2 is expected at the pickup at 08:")


def test_a_no_show_prompts_for_the_return_trip(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        desk.book(row("out", 10, 20, "08:00", rider_id="r"), row("home", 20, 10, "11:00", rider_id="r"))
        assert [trip["trip_id"] for trip in desk.propose("08:05", no_show=["out"]).json()["return_trips"]] == ["home"]
        desk.accept(desk.propose("08:05", no_show=["out"], cancel=["home"]))
        assert {name: trip["status"] for name, trip in desk.trips().items()} == {"out": "no_show"}
        assert [one["trip_id"] for one in desk.view()["cancellations"]] == ["home"]


def test_the_board_and_the_search_say_where_a_ride_is(tmp_path):
    clock, zone = Clock(), '[bookings]\ntime_zone = "UTC"\n'
    ann = row(
        "a", 10, 20, "08:00", "08:10", rider_name="Ann Peña", rider_phone="(555) 010-1234", pickup_place="4 Oak St"
    )
    with desk_in(tmp_path, service_file(tmp_path, more=zone), clock=clock) as desk:
        desk.promised(ann, row("b", 20, 10, "08:10", "08:20"))

        def found(query):
            return [trip["whereabouts"] for trip in desk.http.get(f"{DAY}/search", params={"q": query}).json()["trips"]]

        assert found("pena ann") == found("0101234") == found("oak") == ["Run 1 is expected at the pickup at 08:00."]
        assert found("Elm") == found(" ") == []
        clock.set(f"{DATE}T08:06Z")
        seen = desk.view()["revision"]
        for _ in range(2):
            assert desk.http.post(f"{DAY}/stops", json={"trip_id": "a", "kind": "pickup", "time": "8:06 AM"}).is_success
        assert desk.view()["revision"] == seen + 1
        assert found("ann") == ["Aboard run 1, and expected to arrive at 08:16."]
        run = desk.view()["runs"][0]
        assert (run["aboard"], run["late_minutes"]) == (["a"], 6)
        assert [stop["made"] for stop in run["stops"]] == [True, False, False, False]
        # A driver's report does not put a dispatcher's view out of date.
        assert desk.http.put(f"{DAY}/places/b", json={"run": "1"}, headers={"If-Match": str(seen)}).status_code == 200


def test_a_repair_is_proposed_before_a_promise_breaks(tmp_path):
    clock, more = Clock(), '[bookings]\ntime_zone = "UTC"\n[delays]\ndrive = 0.1\ndwell = 0.1\n'
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2, more=more), clock=clock) as desk:
        desk.promised(row("a", 5, 35, "08:00-08:30"), row("b", 15, 10, "08:50-09:05"))
        assert desk.runs() == {"a": "1", "b": "1"}
        assert desk.schedule()["expected_on_time"] > 0.9
        clock.set(f"{DATE}T08:00Z")
        assert not desk.view()["repair_advised"]
        clock.set(f"{DATE}T08:20Z")
        assert desk.http.post(f"{DAY}/stops", json={"trip_id": "a", "kind": "pickup"}).status_code == 200
        view = desk.view()
        chance = {(stop["trip_id"], stop["kind"]): stop["late_chance"] for stop in view["runs"][0]["stops"]}
        assert view["repair_advised"] and chance["b", "pickup"] > 0.9
        desk.accept(desk.propose())
        assert (desk.view()["exceptions"], desk.view()["repair_advised"]) == ([], False)
        assert desk.trips()["b"]["pickup"]["expected"] <= "09:05:00"
