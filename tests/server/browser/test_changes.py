"""Moving, editing and cancelling trips, undoing, and publishing."""

import pytest
from playwright.sync_api import expect

from tests.server.browser.days import assert_plain_words, point, ride
from tests.server.browser.pages import MARKUP, assert_accessible, field, open_from_menu, press
from tests.server.desks import desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    more = "[overflow]\nper_trip = 400\n[costs]\nper_hour = 10"
    more += '\n[[runs]]\nname = "Car"\nwheelchairs = 0\nstart = "11:00"'
    with desk_in(tmp_path, service_file(tmp_path, "vehicles = 3\nwheelchairs = 1", seats=2, more=more)) as caller:
        yield caller


def open_trip(page, name):
    page.locator("#trips-list").get_by_role("button", name=name).first.press("Enter")
    return page.locator("#trip-dialog")


def test_a_move_lists_every_run_and_can_be_forced_past_a_time_but_not_past_capacity(desk, visit):
    desk.promised(
        ride("a", "Ann Lee", 10, 20, "08:00", "08:10", wheelchairs=1),
        ride("b", "Bob Roy", 30, 31, "08:00", "08:01"),
        ride("c", MARKUP, 1, 2, "08:00", "08:01", seats=2),
    )
    runs = desk.runs()
    page = visit(desk, "trips")
    dialog = open_trip(page, "Ann Lee")
    press(page, "Move")
    options = dialog.get_by_role("row")
    expect(options.filter(has_text="Taxi")).to_contain_text("Fits")
    expect(options.filter(has=page.get_by_role("cell", name=f"Run {runs['b']}", exact=True))).to_contain_text("min")
    car = options.filter(has=page.get_by_role("cell", name="Car, spare"))
    expect(car).to_contain_text("wheelchair")
    expect(car.get_by_role("button")).to_have_count(0)
    assert_plain_words(dialog)
    assert_accessible(page)
    press(page, f"Force: Run {runs['b']}")
    expect(page.locator("#question")).to_contain_text("late")
    assert desk.runs() == runs
    press(page, "Force the move")
    expect(page.locator("#trips-list").get_by_role("button", name="Ann Lee")).to_be_focused()
    assert desk.runs() == runs | {"a": runs["b"]}
    page.locator("#exceptions summary").press("Enter")
    expect(page.locator("#exceptions li").first).to_contain_text("min")
    assert_plain_words(page.locator("main"))


def test_a_move_restores_no_other_trip(tmp_path, visit):
    service = service_file(
        tmp_path, "vehicles = 1\nwheelchairs = 1", more="[overflow]\nper_trip = 40\nwheelchairs = false"
    )
    with desk_in(tmp_path, service) as desk:
        desk.promised(ride("a", "Ann Lee", 40, 41, "08:00", "08:01"))
        assert desk.edit("PUT", "/places/a", {"run": desk.runs()["a"]}).status_code == 200
        assert desk.imported([row("left out", 1, 2, "08:00", "08:01", wheelchairs=1)]).status_code == 200
        page = visit(desk, "trips")
        open_trip(page, "Ann Lee")
        press(page, "Move")
        press(page, "Move here: Taxi")
        expect(page.locator("#trips-list").get_by_role("row", name="Ann Lee")).to_contain_text("Taxi")
        assert desk.runs() == {}


def test_a_trip_is_edited_and_then_cancelled_with_its_return_and_a_reason(desk, visit):
    assert desk.book(ride("out", "Ann Lee", 10, 20), ride("home", "Ann Lee", 20, 10, "14:00-14:30")).status_code == 201
    page = visit(desk, "trips")
    open_trip(page, "Ann Lee, 08:00")
    press(page, "Edit")
    field(page, "New time").fill("9:30 am")
    field(page, "From").fill(point(12))
    field(page, "Rider travels in").select_option("wheelchair")
    field(page, "Attendant and guests").fill("1")
    press(page, "Save the changes")
    expect(page.locator("#trips-list")).to_contain_text("09:15\N{EN DASH}09:45")
    edited = desk.trips()["out"]
    assert (edited["wheelchairs"], edited["seats"], edited["dropoff"]["label"]) == (1, 1, "20 Main St")
    assert edited["pickup"]["place"]["lat"] == float(point(12).split(",")[0])
    assert "Main St" not in edited["pickup"]["label"]

    open_trip(page, "Ann Lee, 09:15")
    press(page, "Cancel the trip")
    page.get_by_role("combobox", name="Reason").select_option("Weather")
    field(page, "Also cancel").check()
    press(page, "Cancel it")
    expect(page.locator("#trips-closed tbody tr")).to_have_text(["Ann LeeCancelledWeather"] * 2)
    assert desk.runs() == {}


def test_undo_names_the_change_and_never_takes_a_colleagues_later_booking(desk, visit):
    desk.promised(ride("a", "Ann Lee", 10, 20))
    page = visit(desk, "trips")
    open_trip(page, "Ann Lee")
    press(page, "Lock where it is")
    expect(page.locator("#trip-facts")).to_contain_text("locked")
    press(page, "Close")
    press(page, "Undo")
    press(page, "Go back")
    press(page, "Undo")
    expect(page.locator("#question")).to_contain_text("Ann Lee")
    desk.promised(ride("b", "Bob Roy", 10, 20, "11:00"))
    expect(page.locator("#trips-list")).to_contain_text("Bob Roy")
    press(page, "Take it back")
    expect(page.locator("#problem")).not_to_be_empty()
    assert desk.runs().keys() == {"a", "b"}

    press(page, "Undo")
    expect(page.locator("#question")).to_contain_text("Bob Roy")
    press(page, "Take it back")
    expect(page.locator("#trips-list")).not_to_contain_text("Bob Roy")
    expect(page.locator("#trips-history > li").first).to_contain_text("Bob Roy")


def test_a_published_day_lists_the_runs_to_reprint_and_the_riders_to_ring(desk, visit):
    desk.promised(ride("a", "Ann Lee", 10, 20, rider_phone="555-0101"), ride("b", "Bob Roy", 20, 30, "09:00"))
    page = visit(desk, "plan")
    manifest = page.locator(".manifest.chosen")
    expect(manifest).to_contain_text("Draft, not published")
    press(page, "Publish")
    press(page, "Publish the day")
    expect(manifest).to_contain_text("Revision 1")
    expect(manifest).to_contain_text("Ann Lee")
    expect(page.locator("#notices")).to_be_hidden()
    assert_plain_words(page.locator("#summary"))
    assert_accessible(page)

    run = desk.runs()["a"]
    assert desk.edit("PUT", "/places/a", {"run": "(taxi)"}).status_code == 200
    open_from_menu(page, "Trips")
    expect(page.locator("#notices summary")).to_have_text("Since publishing: 1 run to reprint, 1 rider to ring")
    page.locator("#notices summary").press("Enter")
    expect(page.locator("#notices").get_by_role("row", name="Rung")).to_contain_text("Ann Lee555-0101")
    assert_plain_words(page.locator("#notices"))
    press(page, "Rung: Ann Lee")
    press(page, f"Open the manifest of Run {run}")
    expect(manifest).to_contain_text("Revision 2")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    assert {"Printed", "Odometer"} <= set(manifest.inner_text().split())
    expect(page.locator("#notices")).to_be_hidden()
    page.emulate_media(media="screen")
    press(page, f"Reprinted: Run {run}")
    expect(page.locator("#notices")).to_be_hidden()
