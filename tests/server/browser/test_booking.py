"""The Book page, as a call-taker works it."""

import pytest
from playwright.sync_api import expect

from tests.server.accounts.signed_in import signed_in
from tests.server.browser.days import assert_plain_words, point, ride
from tests.server.browser.pages import MARKUP, assert_accessible, field, press
from tests.server.desks import DATE, desk_in, row, service_file
from tests.support.builders import at


@pytest.fixture
def desk(tmp_path):
    with desk_in(tmp_path, service_file(tmp_path, "vehicles = 1\nwheelchairs = 1")) as caller:
        yield caller


def fill_in(page, rider, origin, destination, time):
    page.get_by_role("combobox", name="Rider", exact=True).fill(rider)
    field(page, "From").fill(point(origin))
    field(page, "To", exact=True).fill(point(destination))
    field(page, "Time", exact=True).fill(time)


def answer(page):
    return page.locator("#book-answer")


def test_a_regulars_round_trip_takes_five_keys(desk, visit):
    places = [
        {"label": label, "address": f"{km} Main St", "lat": at(km).lat, "lon": -85}
        for label, km in [("Home", 5), ("Clinic", 15)]
    ]
    usual = [
        {"pickup": "Home", "dropoff": "Clinic", "kind": "appointment_time", "time": "10:00"},
        {"pickup": "Clinic", "dropoff": "Home", "kind": "pickup_time", "time": "13:00"},
    ]
    record = {
        "mobility_aid": "wheelchair",
        "attendant": True,
        "boarding_minutes": 6,
        "places": places,
        "usual_trip": usual,
    }
    assert desk.http.post("/api/riders", json={"name": "Maria Alvarez", "phone": "555-0142", **record}).is_success
    assert desk.http.post("/api/riders", json={"name": "Tom Ray"}).is_success
    page = visit(desk, "book", token=signed_in(desk, "call-taker")["Authorization"].split()[1])
    expect(page.locator("#main-links a")).to_have_text(["Book", "Trips", "Dispatch"])
    expect(page.locator("#book-rider")).to_be_focused()
    page.keyboard.type("alv\n")
    expect(page.locator("#book-record")).to_contain_text("Wheelchair, with an attendant, 6 min to board")
    page.keyboard.press("Enter")
    expect(answer(page)).to_contain_text("Booked Maria Alvarez for Wednesday, March 4, 2026")
    expect(answer(page)).to_contain_text("Clinic to Home: pickup 12:45\N{EN DASH}13:15")
    booked = [booking.trip for booking in desk.desk.day(DATE).current.workday.state.bookings.values()]
    assert [(trip.wheelchairs, trip.seats_taken, trip.boarding) for trip in booked] == [(1, 1, 360)] * 2
    assert_accessible(page)

    page.keyboard.press("Enter")
    page.keyboard.type("0142\n")
    expect(page.locator("#book-rider")).to_have_value("Maria Alvarez")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Book it a second time")).to_be_visible()
    assert_plain_words(answer(page))
    assert len(desk.trips()) == 2

    field(page, "Date").fill("2026-03-06")
    field(page, "Rider travels in").select_option("seat")
    field(page, "Time", exact=True).last.fill("15:00")
    press(page, "Book the trips")
    expect(answer(page).locator(".refusal")).to_contain_text("wheelchair")
    assert_plain_words(answer(page))
    press(page, "Travels without it that day")
    expect(answer(page)).to_contain_text("2 seats, with 1 companion")
    press(page, "Keep as the usual trip")
    expect(page.locator("#said")).to_contain_text("now the usual trip")
    (maria,) = desk.http.get("/api/riders", params={"q": "maria"}).json()["riders"]
    assert maria["usual_trip"] == [usual[0], usual[1] | {"time": "15:00"}]


def test_a_wheelchair_keeps_the_attendants_seat_and_the_answer_repeats_party_and_date(desk, visit):
    page = visit(desk, "book")
    fill_in(page, MARKUP, 5, 10, "10:00 AM")
    field(page, "Attendant and guests").fill("1")
    field(page, "Rider travels in").select_option("wheelchair")
    field(page, "Date").fill("2026-03-05")
    press(page, "Add a return")
    page.keyboard.type("4:30\n")
    expect(page.get_by_role("dialog")).to_contain_text("Which 4:30 do you mean?")
    assert desk.http.get("/api/days").json()["days"] == []
    press(page, "4:30 PM")
    expect(answer(page)).to_contain_text(f"Booked {MARKUP} for Thursday, March 5, 2026")
    expect(answer(page)).to_contain_text("1 wheelchair place and 1 seat, with 1 companion")
    trips = desk.http.get("/api/days/2026-03-05").json()["trips"]
    assert [(one["pickup"]["earliest"], one["wheelchairs"], one["seats"]) for one in trips] == [
        ("09:45:00", 1, 1),
        ("16:15:00", 1, 1),
    ]


def test_typed_times_are_read_as_people_write_them(desk, visit):
    readings = {
        "10:00 AM": ["10:00"], "10am": ["10:00"], "430p": ["16:30"], "4.30 p.m.": ["16:30"], "1630": ["16:30"],
        "12:05 am": ["00:05"], "12 PM": ["12:00"], "noon": ["12:00"], "04:30": ["04:30"], "9": ["09:00"],
        "25:10": ["25:10"], "1:10 AM (+1)": ["25:10"], "4:30": ["16:30", "04:30"], "1": ["13:00", "01:00"],
        "9:75": [], "13 pm": [], "48:00": [], "soon": [], "": [],
    }  # fmt: skip
    read = """async (texts) => {
        const { timeReadings } = await import("/pages/shell/forms.js");
        const { apiTime } = await import("/pages/shell/format.js");
        return Object.fromEntries(texts.map((text) => [text, timeReadings(text).map(apiTime)]));
    }"""
    assert visit(desk, "book").evaluate(read, list(readings)) == readings


def test_a_refused_caller_takes_another_time_or_joins_the_waiting_list(desk, visit):
    # The one van is 41 km north at 08:01, so it cannot be at kilometre 1 before 08:41.
    desk.promised(ride("a", "Ann Lee", 40, 41, "08:00", "08:01"))
    page = visit(desk, "book")
    fill_in(page, "Bob Roy", 1, 2, "08:00")
    press(page, "Book the trips")
    press(page, "Put on the waiting list")
    expect(page.locator("#book-waiting")).to_contain_text("Bob Roy")
    press(page, "Next caller")

    fill_in(page, "Cy Poe", 1, 2, "08:05")
    press(page, "Book the trips")
    expect(answer(page)).to_contain_text("These times fit")
    assert_plain_words(answer(page))
    assert "as asked" not in answer(page).inner_text()
    answer(page).get_by_role("button", name="min later").first.press("Enter")
    expect(answer(page)).to_contain_text("Booked Cy Poe")

    assert desk.http.delete(f"/api/days/{DATE}/bookings/a").status_code == 204
    page.get_by_role("button", name="Try again: Bob Roy").press("Enter")
    expect(answer(page)).to_contain_text("Booked Bob Roy")
    expect(page.locator("#book-waiting")).to_be_hidden()
    assert {trip["name"] for trip in desk.trips().values()} == {"Bob Roy", "Cy Poe"}


def test_a_flexible_caller_is_given_the_best_times_and_the_one_taken_is_promised(desk, visit):
    desk.promised(ride("a", "Ann Lee", 40, 41, "08:00", "08:01"))
    page = visit(desk, "book")
    fill_in(page, "Bob Roy", 1, 2, "08:05")
    field(page, "The caller is flexible by").select_option("60")
    press(page, "List the best times")
    best = answer(page).get_by_role("listitem").first.inner_text().split()[1]
    assert list(desk.trips()) == ["a"]
    page.keyboard.press("Enter")
    expect(answer(page)).to_contain_text(f"pickup {best}")
    assert len(desk.trips()) == 2


def test_imported_trips_take_their_room_before_the_day_is_solved(desk, visit):
    assert desk.imported([row("a", 40, 41, "08:00", "08:01")]).status_code == 200
    page = visit(desk, "book")
    fill_in(page, "Bob Roy", 1, 2, "08:00")
    press(page, "Book the trips")
    expect(answer(page).locator(".refusal")).to_be_visible()
    assert list(desk.trips()) == ["a"]


def test_a_broken_rule_does_not_block_the_next_caller(tmp_path, visit):
    with desk_in(tmp_path, service_file(tmp_path, vehicles=2)) as desk:
        desk.promised(ride("a", "Ann Lee", 40, 41, "08:00", "08:01"), ride("b", "Bob Roy", 1, 2, "08:00", "08:01"))
        assert desk.edit("PUT", "/places/b", {"run": desk.runs()["a"], "force": True}).status_code == 200
        page = visit(desk, "book")
        expect(page.locator("#exceptions")).to_contain_text("to the rules")
        fill_in(page, "Cy Poe", 5, 6, "12:00")
        press(page, "Book the trips")
        expect(answer(page)).to_contain_text("Booked Cy Poe")


def test_bad_input_is_explained_without_file_keys(desk, visit):
    page = visit(desk, "book")
    fill_in(page, "Ann Lee", 5, 10, "9:75")
    press(page, "Book the trips")
    expect(field(page, "Time", exact=True)).to_be_focused()
    expect(page.locator("#problem")).to_contain_text('"9:75" is not a time')
    field(page, "Time", exact=True).fill("9:15")
    field(page, "From").fill("-85, 35")
    press(page, "Book the trips")
    expect(answer(page).locator(".refusal")).to_contain_text("ickup")
    assert_plain_words(answer(page))
