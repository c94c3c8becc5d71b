"""The Reports page, as a viewer."""

import openpyxl
from playwright.sync_api import expect

from tests.server.accounts.signed_in import signed_in
from tests.server.browser.pages import assert_accessible, field, press
from tests.server.desks import DATE, row
from tests.server.drivers.driving import agency_in, key_in


def test_a_viewer_reads_a_report_and_downloads_its_files(visit, tmp_path):
    with agency_in(tmp_path) as desk:
        desk.promised(row("a", 10, 20))
        desk.at("12:00", "2026-04-02")
        key_in(desk, "1", log={"pull_out": ("07:45", 1000), "pull_in": ("08:45", 1026)}).raise_for_status()
        page = visit(desk, "reports", token=signed_in(desk, "viewer")["Authorization"].split()[1])
        expect(page.locator("#reports-days")).to_have_text("The desk has no days in this range.")
        field(page, "From", exact=True).fill(DATE)
        press(page, "Show")
        # The plan's 40 km stand beside the odometer's miles.
        miles = page.locator("#reports-totals tr").filter(has_text="Vehicle miles").locator("td")
        expect(miles).to_have_text(["Vehicle miles", "26.00", "24.85", "Actual: from the odometers of 1 of 1 run"])
        page.locator("#reports-gaps summary").press("Enter")
        expect(page.locator("#reports-gaps")).to_contain_text("No odometer at the first pickup, the last drop-off.")
        assert_accessible(page)
        for name in "workbook", "completed trips":
            with page.expect_download() as download:
                press(page, f"Download {name}")
            download.value.save_as(tmp_path / download.value.suggested_filename)
    assert openpyxl.load_workbook(tmp_path / f"report-{DATE}-to-2026-04-02.xlsx")["Runs"]["F2"].value == 26
    assert (tmp_path / f"completed-{DATE}-to-2026-04-02.csv").read_text("utf-8-sig").startswith("date,trip_id,")
