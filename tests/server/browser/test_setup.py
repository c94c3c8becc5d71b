"""From an empty data folder to a planned day, with no text editor."""

import zipfile

import pytest
from playwright.sync_api import expect

from tests.server.browser.days import assert_plain_words
from tests.server.browser.pages import MARKUP, assert_accessible, field, open_from_menu, press
from tests.server.desks import DATE, desk_in, service_file
from tests.server.setup.towns import DEPOT, EXPORT, town_map
from tests.support.builders import at


def unfold(page, title):
    page.locator("summary", has_text=title).press("Enter")


def upload(page, text):
    field(page, "Export", exact=True).set_input_files(
        {"name": "trips.csv", "mimeType": "text/csv", "buffer": text.encode()}
    )


def test_a_new_desk_is_set_up_with_a_map_a_roster_and_its_own_units(tmp_path, visit):
    with desk_in(tmp_path) as desk:
        page = visit(desk, timezone_id="America/Chicago")
        press(page, "Set up the service")
        expect(field(page, "Time zone")).to_have_value("America/Chicago")
        assert page.locator("#setup-form").locator("input, select").filter(visible=True).count() <= 8
        field(page, "Depot").fill(DEPOT)
        field(page, "Runs a day", exact=True).fill("many")
        field(page, "Vans owned").fill("2")
        field(page, "First pull-out").fill("6:30 AM")
        field(page, "Last pull-in").fill("10 pm")
        press(page, "Save the service")
        expect(page.locator("#problem")).to_contain_text('"Runs a day" is')
        expect(field(page, "Runs a day", exact=True)).to_be_focused()
        page.keyboard.press("Control+a")
        page.keyboard.type("3")

        for title in "Map and driving", "Roster", "Costs and taxis", "Rush hours", "Delays":
            unfold(page, title)
        field(page, "Upload a map").set_input_files(town_map(tmp_path))
        expect(page.locator("#said")).to_contain_text("The map is ready")
        press(page, "Add a run")
        for text in "101", "7am", "3pm":
            page.keyboard.type(text)
            page.keyboard.press("Tab")
        press(page, "Remove rush hour 1")
        field(page, "Cost of a paid hour").fill("45")
        field(page, "Spread of driving").fill("0.2")
        assert_accessible(page)
        press(page, "Save the service")
        expect(page.locator("#book-rider")).to_be_focused()
        service = desk.desk.service
        fleet, run = service.vehicle_types
        assert (fleet.count, fleet.earliest_start, fleet.latest_end, service.max_at_once) == (3, 23400, 79200, 2)
        assert (run.name, run.earliest_start, run.latest_end, run.costs.per_hour) == ("101", 25200, 54000, 45)
        assert [period.start for period in service.travel.periods] == [16 * 3600]
        assert (service.clock_hours, service.travel.distance_unit, service.delays.drive) == (12, "miles", 0.2)

        # A misspelt address is decided once, on the page.
        page.keyboard.type("Ann Lee")
        field(page, "Date").fill(DATE)
        field(page, "From").fill("20 Larhc Street")
        field(page, "To", exact=True).fill("30 Larch St")
        field(page, "Time", exact=True).fill("14:00")
        press(page, "Book the trips")
        expect(page.locator("#place-dialog")).to_contain_text('Where is "20 Larhc Street"?')
        press(page, "20 Larch Street")
        expect(page.locator("#book-answer")).to_contain_text("20 Larch Street to 30 Larch St: pickup 1:45 PM")
        assert desk.http.post("/api/addresses/search", json={"text": "20 Larhc Street"}).json()["place"]


def test_an_export_of_two_days_is_mapped_mended_and_imported_in_one_step(tmp_path, visit):
    with desk_in(tmp_path) as desk:
        page = visit(desk)
        upload(page, EXPORT)
        field(page, "Depot").fill(DEPOT)
        unfold(page, "Map and driving")
        field(page, "Upload a map").set_input_files(town_map(tmp_path))
        expect(page.locator("#said")).to_contain_text("The map is ready")
        unfold(page, "Units and manifests")
        for header in "Name", "Phone":
            page.get_by_role("checkbox", name=header).filter(visible=True).check()
        press(page, "Save the service")
        expect(page.locator("#import-faults")).to_contain_text("Larhc")
        assert_plain_words(page.locator("#import-survey"))
        assert_accessible(page)
        press(page, "Place it: 20 Larhc Street")
        press(page, "20 Larch Street")
        expect(page.locator("#import-faults")).to_have_text("No row has a fault.")

        press(page, "Choose the columns again")
        press(page, "Save the service")
        expect(field(page, "Day in the export")).to_have_value("all")
        assert desk.desk.service.bookings.printed == ("Name", "Phone")
        press(page, "Import the trips")
        press(page, "Thursday, March 5, 2026")
        field(page, "Seconds").fill("1")
        press(page, "Solve")
        expect(page.locator(".manifest.chosen")).to_contain_text("555-0102")
        with page.expect_download() as download:
            press(page, "Download all files")
        assert "Bob Roy" in zipfile.ZipFile(download.value.path()).read("manifests.csv").decode()
        assert list(desk.trips()) == ["a"]


@pytest.mark.parametrize("is_mobility", [True, False])
def test_a_column_that_may_hold_a_mobility_aid_is_mapped_or_dismissed(tmp_path, visit, is_mobility):
    header = "trip_id,pickup_lat,pickup_lon,dropoff_lat,dropoff_lon,pickup_time,Diagnosis"
    line = f"{MARKUP},{at(5).lat},-85,{at(9).lat},-85,09:00,private-diagnosis"
    (tmp_path / "data").mkdir()
    service_file(tmp_path, "vehicles = 1\nwheelchairs = 1", more="[windows]").rename(tmp_path / "data" / "service.toml")
    with desk_in(tmp_path) as desk:
        page = visit(desk, "import")
        upload(page, f"{header},Equipment\n{line},scooter\n")
        expect(page.locator("#import-mobility")).to_contain_text('The column "Equipment" is not read')
        expect(page.locator("#import-form")).to_be_hidden()
        if is_mobility:
            press(page, "Say what it holds: Equipment")
            expect(page.get_by_role("combobox", name="Mobility", exact=True)).to_have_value('["Equipment"]')
            press(page, "Save the service")
        else:
            press(page, "It holds no mobility aid: Equipment")
        press(page, "Import the trips")
        expect(page.locator("#plan-served")).to_have_text("1")
        assert desk.trips()[MARKUP]["wheelchairs"] == is_mobility
    assert not any(b"private-diagnosis" in path.read_bytes() for path in (tmp_path / "data").glob("*.*"))


def test_the_sample_day_is_solved_drawn_and_erased(tmp_path, visit):
    with desk_in(tmp_path, service_file(tmp_path)) as desk:
        page = visit(desk, "import")
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map((one) => one.id)")
        assert len(ids) == len(set(ids))
        press(page, "Open the sample day")
        press(page, "Solve")
        expect(page.locator("#plan-served")).not_to_have_text("0")
        press(page, "Stop")
        expect(page.locator("#map .scatterlayer .trace").first).to_be_attached()
        expect(page.locator("#timeline .ytick")).to_have_count(6)
        open_from_menu(page, "Set-up")
        expect(page.locator("#setup-fixed")).to_contain_text("never changes")
        press(page, "Erase")
        press(page, "Erase for good")
        expect(page.locator("#said")).to_contain_text("Erased")
        assert desk.http.get("/api/days").json()["days"] == []
