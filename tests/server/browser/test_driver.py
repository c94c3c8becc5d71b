"""The driver's page on a phone, with and without a signal, and the dispatcher's Drivers page."""

import time

import pytest
from playwright.sync_api import expect

from jrtjax.server.drivers import phone_routes
from tests.server.browser.pages import MARKUP, PHONE, assert_accessible, field, press
from tests.server.desks import DAY, row
from tests.server.drivers.driving import Phone, agency_in, assign


@pytest.fixture
def desk(tmp_path):
    with agency_in(tmp_path) as desk:
        home = {"pickup_place": "12 Elm Street", "dropoff_place": "Dialysis Center", "rider_phone": "423-555-0100"}
        desk.promised(
            row("a", 10, 20, "08:00", "06:00-08:50", rider_name="Rider A", notes=f"Gate {MARKUP}", **home),
            row("b", 20, 30, "09:00-09:10", "06:00-09:50", rider_name="Rider B"),
            row("c", 30, 10, "10:00-10:10", rider_name="Rider C"),
        )
        desk.at("07:45")
        desk.phone = Phone(desk, "first", "1")
        yield desk


def step(page, title):
    expect(page.locator("#step h2")).to_have_text(title)


def tap(page, name):
    page.get_by_role("button", name=name, exact=True).tap()


def test_a_run_is_driven_through_a_loss_of_signal(desk, visit, monkeypatch):
    page = visit(desk, token=desk.phone.token, viewport=PHONE, has_touch=True, is_mobile=True)
    signal = page.locator("#signal")
    step(page, "Pull out at 07:50")
    # The phone's own clock is hours out.
    start = time.time() - 20_000
    page.clock.set_fixed_time(start)
    field(page, "Odometer (miles)").fill("1,000")
    tap(page, "Pull out")
    step(page, "Pick up Rider A")
    expect(page.locator("#step")).to_contain_text(f"Gate {MARKUP}")
    assert "destination=35.089932" in page.get_by_role("link", name="Navigate").get_attribute("href")
    expect(signal).to_have_text("Up to date")
    expect(page.get_by_role("button", name="Done", exact=True)).to_be_enabled()
    assert_accessible(page)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
    page.evaluate("navigator.serviceWorker.ready.then(() => true)")

    # Offline mode may not reach a service worker or a page that is loading, so files and requests are withheld too.
    page.context.set_offline(True)
    monkeypatch.setattr(phone_routes, "_FILES", {})
    withhold_requests = """() => {
        const real = fetch;
        window.fetch = (...request) => (window.hasSignal ? real(...request) : Promise.reject(new TypeError()));
    }"""
    page.evaluate(withhold_requests)
    page.add_init_script(f"({withhold_requests})()")
    expect(signal).to_have_text("No signal")
    page.clock.set_fixed_time(start + 15 * 60)
    tap(page, "Arrived")
    field(page, "Odometer at first pickup (miles)").fill("1006")
    tap(page, "Save reading")
    page.clock.set_fixed_time(start + 18 * 60)
    page.get_by_role("button", name="Done", exact=True).dblclick()
    expect(signal).to_have_text("No signal: 3 taps to send")
    # As when the phone has closed the tab to make room for its map.
    page.evaluate("sessionStorage.clear()")
    page.reload()
    step(page, "Drop off Rider A")
    page.clock.set_fixed_time(start + 30 * 60)
    tap(page, "Done")
    expect(signal).to_have_text("No signal: 4 taps to send")

    # The signal returns, and the answer to the first tap is lost on its way back.
    before = len(desk.history())
    page.clock.set_fixed_time(start + 45 * 60)
    desk.at("08:30")
    page.evaluate("""() => {
        const real = fetch;
        window.hasSignal = true;
        window.fetch = async (url, options) => {
            const answer = await real(url, options);
            if (options.method !== "POST") return answer;
            window.fetch = real;
            throw new TypeError("lost");
        };
    }""")
    page.context.set_offline(False)
    expect(signal).to_have_text("Up to date")
    assert len(desk.history()) == before + 3
    pickup, dropoff, *_ = desk.phone.manifest()["stops"]
    assert (pickup["arrived"], pickup["departed"], dropoff["departed"]) == ("08:00:00", "08:03:00", "08:15:00")

    desk.http.delete(f"{DAY}/bookings/c")
    expect(page.locator("#notices")).to_contain_text("Removed: Pick up Rider C.")
    tap(page, "Got it")
    desk.at("09:06")
    tap(page, "No-show")
    step(page, "Return to the depot")
    field(page, "Odometer at last drop-off (miles)").fill("1012.5")
    tap(page, "Save reading")
    field(page, "Odometer (miles)").fill("1025")
    tap(page, "Pull in")
    step(page, "Your run is finished")
    expect(signal).to_have_text("Up to date")
    assert desk.trips()["b"]["status"] == "no_show"
    readings = {point: one["odometer"] for point, one in desk.phone.manifest()["log"].items()}
    assert readings == {"pull_out": 1000, "first_pickup": 1006, "last_dropoff": 1012.5, "pull_in": 1025}

    page.add_init_script("window.hasSignal = true")
    tap(page, "Sign out")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    assert page.evaluate("localStorage.length") == 0


def test_a_dispatcher_assigns_a_driver_follows_the_run_and_keys_in_the_rest(desk, visit):
    assign(desk, "1", None)
    page = visit(desk, "drivers")
    field(page, "Driver of run 1").focus()
    field(page, "Driver of run 1").select_option("first")
    expect(page.locator("#said")).to_have_text("first drives run 1.")
    desk.phone.tap("07:46", "pull_out", odometer=1000)
    expect(page.locator("#drivers-runs")).to_contain_text("07:46, 1,000")
    press(page, "Actual times of run 1")
    field(page, "Pull-in: odometer").fill("900")
    field(page, "Pick up Rider A: left").fill("8:04 AM")
    desk.phone.tap("08:01", "arrived", "a")
    desk.at("08:10")
    press(page, "Save actual times")
    expect(page.locator("dialog[open] [role=alert]")).to_contain_text("lower than at pull-out")
    assert_accessible(page)
    field(page, "Pull-in: odometer").fill("1040")
    press(page, "Save actual times")
    expect(page.locator("#drivers-runs")).to_contain_text("1 of 6")
    manifest = desk.phone.manifest()
    assert (manifest["stops"][0]["arrived"], manifest["stops"][0]["departed"]) == ("08:01:00", "08:04:00")
    assert manifest["log"]["pull_in"]["odometer"] == 1040
