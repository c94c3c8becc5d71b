"""The office pages' less usual paths. The usual ones are in the test of a whole week."""

import json

import pytest
from playwright.sync_api import expect

from tests.files.test_gtfs import feed_of
from tests.server.accounts.signed_in import PASSWORD, cheap_hashes, log_in, signed_in
from tests.server.browser.pages import MARKUP, field, open_from_menu, press
from tests.server.desks import desk_in, row, service_file


@pytest.fixture
def desk(tmp_path):
    with cheap_hashes(), desk_in(tmp_path, service_file(tmp_path)) as caller:
        yield caller


def test_a_user_changes_their_password_and_revokes_a_token_and_is_then_disabled(desk, visit):
    signed_in(desk, "viewer", "val")
    page = visit(desk, "account", token=None)
    field(page, "User name").fill("val")
    field(page, "Password", exact=True).fill("a wrong guess")
    press(page, "Sign in")
    expect(page.locator("#problem")).to_have_text("The name or the password is wrong.")
    page.keyboard.type(f"{PASSWORD}\n")
    open_from_menu(page, "Account")
    field(page, "Present password").fill(PASSWORD)
    field(page, "New password").fill("another password")
    press(page, "Change password")
    expect(page.locator("#said")).to_have_text("Your password is changed.")
    assert log_in(desk, "val").status_code == 401

    field(page, "What the token is for").fill(MARKUP)
    press(page, "Make API token")
    token = {"Authorization": f"Bearer {page.locator('#account-secret code').inner_text()}"}
    assert desk.http.get("/api/session", headers=token).json()["name"] == "val"
    page.get_by_role("button", name="API token: ").press("Enter")
    expect(page.locator("#account-tokens")).not_to_contain_text("API token")
    assert desk.http.get("/api/session", headers=token).status_code == 401

    administrator = visit(desk, "users")
    press(administrator, "Change val")
    field(administrator, "Disabled").check()
    press(administrator, "Save user")
    expect(administrator.locator("#users-list")).to_contain_text("Disabled")
    page.reload()
    expect(field(page, "User name")).to_be_visible()


def test_a_feed_is_previewed_and_saving_the_calendar_again_changes_nothing(desk, visit):
    page = visit(desk, "calendar")
    field(page, "GTFS-Flex").set_input_files({"name": "feed.zip", "mimeType": "application/zip", "buffer": feed_of()})
    expect(page.locator("#calendar-preview")).to_contain_text("Sundays: no service")
    field(page, "a bus line that deviates").check()
    expect(page.locator("#calendar-preview")).to_contain_text("has 2 parts")
    press(page, "Use this feed")
    expect(page.locator("#calendar-area")).to_contain_text("has 2 parts")
    stored = desk.http.get("/api/calendar").json()["calendar"]
    with page.expect_response("**/api/calendar") as saved:
        press(page, "Save calendar")
    assert saved.value.json()["calendar"] == stored


def test_editing_an_order_keeps_the_windows_that_a_program_gave_it(desk, visit):
    rows = [row("a", 1, 2, "08:00-08:05", "08:00-08:30", rider_id=MARKUP, seats=2)]
    order = {"trips": rows, "weekdays": ["mon"], "first": "2026-03-02", "last": "2026-03-31"}
    assert desk.http.put("/api/standing-orders/work", json=order).status_code == 201
    page = visit(desk, "standing-orders")
    press(page, "Open work")
    field(page, "Tuesday").check()
    press(page, "Save order")
    expect(page.locator("#orders-list")).to_contain_text("Mon Tue")
    assert desk.http.get("/api/standing-orders/work").json()["order"]["trips"] == rows
    press(page, "Delete order")
    press(page, "Delete")
    expect(page.locator("#orders-list")).to_have_text("No standing orders.")


def test_a_rider_is_added_exported_and_erased(desk, visit):
    page = visit(desk, "riders")
    press(page, "New rider")
    page.keyboard.type(f"{MARKUP}\n")
    expect(page.locator("#riders-found")).to_contain_text(MARKUP)
    with page.expect_download() as download:
        press(page, "Export their data")
    assert json.loads(download.value.path().read_text())["record"]["name"] == MARKUP
    press(page, "Erase their data")
    press(page, "Erase")
    expect(page.locator("#riders-count")).to_have_text("0 riders")
