"""The Dispatch page, on a day whose clock the test sets."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.server.browser.days import assert_plain_words, ride
from tests.server.browser.pages import assert_accessible, field, open_from_menu, press
from tests.server.desks import DATE, DAY, Clock, desk_in, service_file


@contextmanager
def day_at(folder, time, *riders, vehicles=2, more=""):
    """Each rider's rows are booked the day before."""
    clock, service = Clock(), service_file(folder, vehicles, more=f'{more}\n[bookings]\ntime_zone = "UTC"')
    with desk_in(folder, service, clock=clock) as desk:
        for rows in riders:
            assert desk.book(*rows).status_code == 201
        desk.set_time = lambda time: clock.set(f"{DATE}T{time}Z")
        desk.set_time(time)
        yield desk


def board_row(page, run):
    return page.locator("#dispatch-board").get_by_role("row", name=f"Run {run}")


def accept(page, expected):
    expect(page.locator("#proposal")).to_contain_text(expected)
    assert_plain_words(page.locator("#proposal"))
    press(page, "Accept")
    expect(page.locator("#proposal")).to_be_hidden()


def test_the_board_shows_who_is_aboard_and_a_late_report_leads_to_a_repair(tmp_path, visit):
    ann = [ride("a", "Ann Lee", 10, 30, "08:00-08:10", rider_phone="(423) 555-0101")]
    bob = [ride("b", "Bob Roy", 5, 8, "08:40-09:10")]
    with day_at(tmp_path, "08:01", ann, bob, more="[delays]\ndrive = 0.2") as desk:
        run = desk.runs()["a"]
        assert desk.runs()["b"] == run
        page = visit(desk, "dispatch")
        expect(board_row(page, run)).to_be_visible()

        # A report from the road, as a driver's page sends it. Ann's drive of 20 minutes now ends at 09:05.
        desk.set_time("08:45")
        assert desk.http.post(f"{DAY}/stops", json={"trip_id": "a", "kind": "pickup"}).status_code == 200
        expect(board_row(page, run).get_by_role("cell").nth(1)).to_have_text("Ann Lee")
        expect(board_row(page, run)).to_contain_text("min late")
        expect(page.locator("#dispatch-stops").get_by_role("row", name="Pick up Bob Roy")).to_contain_text("09:30")
        expect(page.locator("#dispatch-stops")).to_contain_text("chance late")
        assert_accessible(page)

        for text in "lee", "5550101", "30 main":
            page.keyboard.press("/")
            page.keyboard.type(text)
            expect(page.locator("#rides-found")).to_contain_text(f"Aboard run {run}, and expected to arrive at 09:0")
            page.keyboard.press("Escape")
            page.locator("#ride-search").blur()

        press(page, "See the proposed repair")
        accept(page, "Bob Roy")
        assert desk.trips()["b"]["pickup"]["time"] <= "09:10:00"
        expect(page.locator("#dispatch-repair")).to_be_hidden()


def test_a_no_show_asks_about_the_return_and_a_will_call_gets_a_ride(tmp_path, visit):
    ann = [ride("out", "Ann Lee", 10, 20, "08:00-08:30"), ride("home", "Ann Lee", 20, 10, "12:00-12:30")]
    bob = [ride("b", "Bob Roy", 12, 22, "09:00-09:30"), ride("call", "Bob Roy", 22, 12, will_call=True)]
    with day_at(tmp_path, "08:00", ann, bob, vehicles=1) as desk:
        page = visit(desk, "dispatch")
        desk.set_time("08:35")
        press(page, "No-show: Ann Lee, 08:00\N{EN DASH}08:30")
        expect(page.locator("#question")).to_contain_text("Does Ann Lee still need the return?")
        press(page, "Cancel the return")
        assert desk.runs().keys() == {"out", "home", "b"}
        accept(page, "Ann Lee")
        assert desk.runs().keys() == {"b"}

        desk.set_time("13:05")
        field(page, "Time of the report").fill("9:10 AM")
        press(page, "Done: pick up Bob Roy, 09:00\N{EN DASH}09:30")
        expect(field(page, "Time of the report")).to_be_empty()
        assert desk.trips()["b"]["pickup"]["time"] == "09:10:00"
        press(page, "Ready: Bob Roy")
        accept(page, "Bob Roy")
        assert "call" in desk.runs()


def test_a_no_show_reported_elsewhere_prompts_for_the_return(tmp_path, visit):
    ann = [ride("out", "Ann Lee", 10, 20), ride("home", "Ann Lee", 20, 10, "12:00-12:30")]
    with day_at(tmp_path, "08:15", ann) as desk:
        page = visit(desk, "dispatch")
        assert desk.accept(desk.propose(no_show=["out"])).status_code == 200
        press(page, "Cancel the return of Ann Lee")
        expect(page.locator("#dispatch-returns")).to_be_empty()
        assert [one["trip_id"] for one in desk.view()["cancellations"]] == ["home"]


def test_a_broken_down_van_is_relieved_and_comes_back(tmp_path, visit):
    with day_at(tmp_path, "08:10", [ride("a", "Ann Lee", 10, 40, "08:00")]) as desk:
        run = desk.runs()["a"]
        page = visit(desk, "dispatch")
        press(page, "Out of service")
        press(page, "It has broken down")
        accept(page, "Ann Lee")
        expect(board_row(page, run)).to_contain_text("Out of service")
        (relief,) = set(desk.runs().values()) - {run}
        press(page, f"Run {relief}")
        expect(page.locator("#dispatch-stops").get_by_role("row", name="Drop off Ann Lee")).to_contain_text("40 Main")
        press(page, f"Run {run}")
        press(page, "Back in service")
        accept(page, "back in service")
        assert all(one["in_service"] for one in desk.view()["runs"])


def test_a_rider_with_no_way_home_heads_every_page_until_she_has_one(tmp_path, visit):
    ann = [
        ride("out", "Ann Lee", 10, 20, rider_phone="555-0101"),
        ride("home", "Ann Lee", 20, 10, "13:00-13:30", rider_phone="555-0101"),
    ]
    with day_at(tmp_path, "10:00", ann, vehicles=1) as desk:
        assert desk.accept(desk.propose(out_of_service=[desk.runs()["out"]], rescue=False)).status_code == 200
        page = visit(desk, "book", day="2026-03-09")
        banner = page.locator("#stranded")
        for title in "Trips", "Import", "Set-up":
            open_from_menu(page, title)
            expect(banner).to_contain_text("1 rider is out with no way homeAnn Lee (555-0101), at 20 Main St")
        assert_plain_words(banner)
        banner.get_by_role("button").press("Enter")
        expect(page.locator("#proposal")).to_contain_text("recorded as exceptions")
        assert "Every promise" not in page.locator("#proposal").inner_text()
        accept(page, "Ann Lee")
        expect(banner).to_be_hidden()
        assert desk.trips()["home"]["run"]
