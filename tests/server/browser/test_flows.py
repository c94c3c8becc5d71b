"""The five flows, in Chromium against the real command."""

import csv
import zipfile

import pytest
from playwright.sync_api import expect

import jrtjax
from tests.server.browser.pages import MARKUP, assert_accessible, field, open_from_menu, press
from tests.server.browser.pages import tab_on as page_of
from tests.server.desks import DATE, TOKEN, row, served, service_file
from tests.support.builders import at


@pytest.fixture(scope="module")
def signed_in(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    service = service_file(folder, vehicles=2, seats=2, more="[overflow]\nper_trip = 40\nmax_trips = 1")
    with served(folder, "--service", service) as desk, page_of(desk, browser) as page:
        page.goto(f"{desk.address}/#token={TOKEN}")
        field(page, "Day").fill(DATE)
        yield desk, page


@pytest.fixture
def empty_day(signed_in):
    desk, _ = signed_in
    assert desk.edit("DELETE", "").status_code == 204
    return signed_in


def test_start_and_plan(browser, tmp_path):
    lines = [["Booking ID", "Client ID", "Xq", "Pickup Lon", "Dropoff Lat", "Dropoff Lon", "Pickup Time", "Diagnosis"]]
    for name, origin, time in (MARKUP, 5, "08:00"), ("b", 6, "09:00"), ("c", 7, "9:75"):
        lines.append([name, f"r{origin}", at(origin).lat, -85, at(origin + 9).lat, -85, time, "private-diagnosis"])
    with (tmp_path / "export.csv").open("w", newline="") as file:
        csv.writer(file).writerows(lines)
    with served(tmp_path) as desk, page_of(desk, browser) as page:
        page.goto(desk.address)
        field(page, "Token").fill("wrong")
        press(page, "Use the token")
        expect(page.get_by_role("alert")).to_contain_text("not this desk's token")
        field(page, "Token").fill(TOKEN)
        press(page, "Use the token")

        press(page, "Open the sample day")
        press(page, "Solve")
        expect(page.locator("#served")).not_to_have_text("0")
        press(page, "Stop")
        expect(page.get_by_role("status")).to_contain_text("Planned the day")
        expect(page.locator("#map .scatterlayer .trace").first).to_be_attached()
        expect(page.locator("#timeline .ytick")).to_have_count(6)

        open_from_menu(page, "Start")
        page.locator("#export").set_input_files(tmp_path / "export.csv")
        field(page, "pickup lat").select_option(label="Xq")
        expect(field(page, "Depot's latitude")).not_to_have_value("")
        field(page, "Vehicles").fill("many")
        press(page, "Save the service")
        expect(page.get_by_role("alert")).to_contain_text("fleet.vehicles")
        field(page, "Vehicles").fill("1")
        press(page, "Save the service")
        expect(page.locator("#export-faults tbody tr")).to_contain_text(["4pickup_timecolumn 'Pickup Time': '9:75'"])
        field(page, "Import it as").fill(DATE)
        field(page, "Leave out the bad rows").check()
        press(page, "Import")
        expect(page.locator("#waiting")).to_contain_text("not planned yet")
        field(page, "Seconds").fill("1")
        press(page, "Solve")
        expect(page.locator(".manifest.chosen")).to_contain_text(MARKUP)
        with page.expect_download() as download:
            press(page, "Download all files")
        assert MARKUP in zipfile.ZipFile(download.value.path()).read("manifests.csv").decode()
        page.emulate_media(media="print")
        expect(page.locator(".manifest")).to_be_visible()
        expect(page.locator("#summary")).to_be_hidden()
    service = jrtjax.read_service(tmp_path / "data" / "service.toml")
    assert (service.vehicle_types[0].count, service.bookings.columns["pickup_lat"]) == (1, "Xq")
    assert not any(b"private-diagnosis" in path.read_bytes() for path in (tmp_path / "data").iterdir())


def test_change(empty_day):
    desk, page = empty_day
    desk.promised(
        row(MARKUP, 20, 30, "08:00", "08:10", seats=2), row("b", 20, 30, "08:00", "08:10"), row("c", 1, 2, "10:00")
    )
    press(page, "Change")
    press(page, "Change b")
    field(page, "To run").select_option(desk.runs()[MARKUP])
    press(page, "Move")
    expect(page.get_by_role("dialog")).to_contain_text("too few seats")
    desk.promised(row("d", 2, 1, "11:00"))
    press(page, "Send to a taxi")
    expect(page.get_by_role("dialog")).to_contain_text("has changed since you saw it")
    press(page, "Send to a taxi")
    expect(page.get_by_role("button", name="Change b")).to_be_focused()
    assert desk.schedule()["overflow"] == ["b"]
    press(page, "Change c")
    press(page, "Cancel the trip")
    press(page, "Undo: Cancelled c")
    expect(page.locator("#history li").first).to_contain_text("Undid: Cancelled c")
    press(page, "Change c")
    press(page, "Lock where it is")
    expect(page.get_by_role("row", name="Change c")).to_contain_text("locked")


def test_book(empty_day):
    desk, page = empty_day
    # Both vans are in the north at eight, and the one taxi is taken.
    desk.promised(*(row(name, 40, 41, "08:00", "08:01", seats=2) for name in "abc"))
    press(page, "Book")
    page.get_by_label("Rider", exact=True).fill(MARKUP)
    field(page, "From").fill(f"{at(-10).lat}, -85")
    page.get_by_label("To", exact=True).fill(f"{at(-20).lat}, -85")
    page.get_by_label("Time", exact=True).fill("8:06")
    press(page, "Add a return")
    page.keyboard.type("11:00\n")
    expect(page.locator("#answer")).to_contain_text("pickup 08:22\N{EN DASH}08:52 (31 min later)")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#answer")).to_contain_text(f"Promised {MARKUP}-2: pickup 10:45\N{EN DASH}11:15")
    assert_accessible(page)
    press(page, "Next caller")
    assert {f"{MARKUP}-1", f"{MARKUP}-2"} < desk.runs().keys()


def test_dispatch(empty_day):
    desk, page = empty_day
    home = row("home", 10, 5, will_call=True)
    desk.promised(row("a", 10, 20), row("b", 20, 10, "09:00-09:10"), row("c", 10, 20, "11:00-11:10"), home)
    run = desk.runs()["a"]
    assert set(desk.runs().values()) == {run}
    press(page, "Dispatch")
    for time, control, proposed in [
        ("08:03", "Done: pick up a", "a was picked up at 08:03"),
        ("08:05", "Run is late", "15 min late"),
        ("09:05", "No-show: b", "b is a no-show"),
        ("09:30", "Ready: home", "home is added"),
        ("10:15", "Run is out of service", f"c moves from vehicle {run}"),
    ]:
        before = desk.schedule()
        field(page, "Time now").fill(time)
        press(page, control)
        expect(page.get_by_role("dialog")).to_contain_text(proposed)
        assert desk.schedule() == before
        press(page, "Accept")
        expect(page.locator("#last-news")).to_contain_text(time)
    assert desk.runs().keys() == {"a", "c", "home"}
    assert desk.runs()["c"] != run
