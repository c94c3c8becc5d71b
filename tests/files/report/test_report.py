"""The report, in a real browser."""

import json
import os
import re
import shutil
from contextlib import contextmanager
from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

from jrtjax.files.outputs.roster import Roster
from jrtjax.files.report.assets import STYLE_SOURCE, charts_script, plotly_script
from jrtjax.files.report.data import chart_data
from jrtjax.problem.delays import Delays
from jrtjax.problem.geography.travel import TravelSettings
from jrtjax.problem.schedule import RuleException, Schedule
from tests.files.output_days import HOSTILE, by_name, city_day, hostile_day, mapped, priced_day, worked_day, written
from tests.support.builders import case, route, schedule_of, trip

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = pytest.mark.skipif(not CHROMIUM and not os.environ.get("CI"), reason="no Chromium: apt install chromium")


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@contextmanager
def report_of(day, browser, folder):
    """The drawn page. Leaving it checks that nothing was fetched and nothing went wrong."""
    address = (written(folder, day) / "report.html").as_uri()
    requests, complaints = [], []
    with browser.new_page(viewport={"width": 1400, "height": 900}, offline=True) as page:
        page.set_default_timeout(120_000)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.goto(address)
        assert not complaints
        page.wait_for_selector("body.drawn")
        yield page
    assert (requests, complaints) == ([address], [])


def traces(page, chart):
    return {
        trace["name"]: trace for trace in page.evaluate(f"document.getElementById('{chart}').data") if "name" in trace
    }


def printed_pages(page):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf()))


def test_a_worked_day_is_shown_searched_and_printed(browser, tmp_path):
    with report_of(worked_day(), browser, tmp_path) as page:
        top = page.inner_text("#summary")
        for expected in "3 of 5", "at most 1 trip (25.0%) short", "2 of 3", "2.0 h", "11 min", "longest is 17 min":
            assert expected in top
        assert page.inner_text(".alarm") == "1 must-serve trip not served: d"
        assert "d at 09:50 on run 3" in page.inner_text("#unserved")

        # a and a companion board at 08:00, and b's wheelchair makes three places from 08:07 to 08:14.
        assert traces(page, "timeline")["3"]["x"] == [29220, 29640, None]
        demand = traces(page, "demand")
        assert {x // 3600: y for x, y in zip(*map(demand["Trips served"].get, "xy"), strict=True) if y} == {8: 2, 24: 1}
        assert demand["Vehicles on duty"]["y"] == [0, 1, 0, 1, 0, 0]
        assert traces(page, "map")["Pickup"]["y"] == [10, 15]

        page.fill("#search", "EVE")
        assert "Not served: row 6 has no pickup" in page.inner_text("#found")
        page.fill("#search", "zoë")
        page.click("#found-rows tr")
        assert page.inner_text(".manifest.chosen h3") == "Run 2"
        assert page.locator(".marked td:nth-child(2)").all_inner_texts() == ["24:10", "24:17"]
        assert traces(page, "map")["Pickup"]["y"] == [5]

        # The summary, two manifests and the unserved trips; then the chosen manifest alone.
        assert printed_pages(page) == 4
        page.evaluate("window.print = () => {}")
        page.click("#print-one")
        assert printed_pages(page) == 1


def test_costs_taxis_names_and_streets_are_shown(browser, tmp_path):
    with report_of(mapped(priced_day()), browser, tmp_path) as page:
        top = page.inner_text("#summary")
        for expected in "104.50", "34.83 a trip", "4.4% could", "1.52", "20.0 km", "2 rows left out", "1 will-call":
            assert expected in top
        manifest = page.inner_text(".manifest.chosen")
        for expected in "needs lift", "Name Ann <b>Lee</b>", "Break until 08:44", "Pull in at Yard":
            assert expected in manifest
        assert "Tom Ray" in page.inner_text("#taxis")
        assert sum(traces(page, "demand")["By taxi"]["y"]) == 1
        assert traces(page, "map")["Route"]["y"] == [0, 10, 20, 25, 30, 33, None]
        assert page.locator("#map .shapelayer path").count() == 2
        assert "OpenStreetMap" in page.text_content("#map .annotation")

        view = "document.getElementById('map').layout.yaxis.range"
        page.evaluate("Plotly.relayout('map', {'xaxis.range': [-2, 2], 'yaxis.range': [8, 12]})")
        zoomed = page.evaluate(view)

        page.fill("#search", "555 01")
        assert "Awaiting the rider's call" in page.inner_text("#found")
        page.click("#found-rows tr")
        assert page.locator(".marked td:nth-child(2)").all_inner_texts() == ["08:00", "08:22"]
        assert page.evaluate(view) == pytest.approx(zoomed, abs=0.1)
        page.evaluate("window.print = () => {}")
        page.click("#print-taxis")
        page.emulate_media(media="print")
        assert "Tom Ray" in page.inner_text("body")
        assert "Ann" not in page.inner_text("body")


def test_stops_at_risk_are_marked_and_a_printed_manifest_has_its_revision_and_blanks(browser, tmp_path):
    # The drive to a's drop-off ends just as its window closes, so it is late on nearly half of all days.
    day = case([trip("a", 0, 20, "13:00-13:30", "13:00-13:20"), trip("b", 20, 30, "15:00-16:00")], dwell=0)
    day = day._replace(service=replace(day.service, delays=Delays(drive=0.2), clock_hours=12))
    run = route("13:00-15:40", "+a 13:00", "-a 13:20", "+b 15:00", "-b 15:10", vehicle="1")
    schedule = replace(schedule_of(day.trips, [run]), revision=7, exceptions=(RuleException("ride", 4, "b"),))
    with report_of((schedule, *day), browser, tmp_path) as page:
        (cells,) = (row.split("\t") for row in page.locator("#risks tbody tr").all_inner_texts())
        assert cells[2:6] == ["Drop off", "1", "1:20 PM", "1:20 PM"]
        assert 43 <= int(cells[6].rstrip("%")) <= 49
        assert page.locator(".dropoff .at-risk").all_inner_texts() == [f"{cells[6]} late"]
        assert traces(page, "timeline")["At risk of being late"]["x"] == [48000]
        assert "1:00 PM" in page.locator("#timeline .xtick").all_text_contents()
        assert page.inner_text("#exceptions li") == "Trip b: ride, by 4 min"
        assert "Odometer" not in page.inner_text(".manifest")

        page.clock.set_fixed_time("2026-03-04T06:05:00")
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        page.emulate_media(media="print")
        assert re.fullmatch(r"Revision 7 Printed .*2026.*6:05\sAM", page.inner_text(".edition"))
        assert page.locator(".manifest th").all_inner_texts()[-3:] == ["Arrived", "Left", "Odometer"]
        assert page.locator(".pickup").first.locator("td").all_inner_texts()[-4:] == ["+1 = 1", "", "", ""]


def test_the_charts_draw_and_redraw_under_a_strict_policy(browser):
    policy = f"default-src 'none'; script-src 'self'; style-src {STYLE_SOURCE}"
    files = {
        "/": '<meta charset="utf-8"><div id="a"></div><div id="b"></div><div id="c"></div>'
        '<script src="plotly.js"></script><script src="charts.js"></script>',
        "/plotly.js": plotly_script(),
        "/charts.js": charts_script(),
    }
    draw = """async (data) => {
        const day = Charts.readDay(JSON.parse(data));
        const options = { chosen: day.shifts[0], onChoose: (_, stop) => clicked.push(stop.trip.id) };
        await Charts.drawTimeline(a, day, options);
        await Charts.drawMap(b, day, options);
        await Charts.drawDemand(c, day);
    }"""

    def answer(request):
        path = request.request.url.removeprefix("http://localhost")
        kind = "text/html" if path == "/" else "text/javascript"
        request.fulfill(body=files.get(path, ""), content_type=kind, headers={"Content-Security-Policy": policy})

    complaints = []
    with browser.new_page(offline=True) as page:
        page.set_default_timeout(120_000)
        page.route("**", answer)
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.goto("http://localhost/")
        page.evaluate("window.clicked = []")
        for day in (Schedule((), (), 0, 0), *case([])), worked_day(), mapped(priced_day()):
            data = json.dumps(chart_data(Roster(*day)))
            page.evaluate(draw, data)
        assert "Ann" not in data
        mark = page.locator("#a .point").first.bounding_box()
        page.mouse.move(mark["x"] + 3, mark["y"] + 3)
        page.wait_for_selector("#a .hovertext")
        page.mouse.click(mark["x"] + 3, mark["y"] + 3)
        assert page.evaluate("clicked") == ["a"]
    assert complaints == []


def test_users_text_stays_text(browser, tmp_path):
    with report_of(hostile_day(), browser, tmp_path) as page:
        assert page.title() == f"Schedule for {HOSTILE[1]}"
        assert page.locator("#unserved td:nth-child(4)").all_text_contents() == HOSTILE
        assert page.locator(".pickup td:nth-child(4)").all_text_contents() == HOSTILE
        assert page.locator(".details span").all_text_contents()[::2] == [f"{text} {text}" for text in HOSTILE]
        assert page.locator("#timeline .ytick").all_text_contents()[0] == HOSTILE[0]
        for number, text in enumerate(HOSTILE):
            page.fill("#search", text)
            assert page.locator("#found-rows td").first.text_content() == text
            page.evaluate("n => Plotly.Fx.hover('timeline', [{curveNumber: 6, pointNumber: n}])", number)
            page.wait_for_function("text => document.querySelector('.hovertext')?.textContent.includes(text)", arg=text)
            assert page.locator("img, main a[href^=http], svg a").count() == 0
        assert page.evaluate("[window.hacked, document.scripts.length]") == [None, 3]
        assert "<" not in page.text_content("#data")


def test_days_with_no_trips_or_no_routes_are_drawn(browser, tmp_path):
    with report_of((Schedule((), (), 0, 0), *case([])), browser, tmp_path) as page:
        assert "There are no trips on this day." in page.inner_text("#summary")
    day = case([trip("a", 10, 20)])
    with report_of((replace(schedule_of(day.trips, []), upper_bound=0), *day), browser, tmp_path) as page:
        assert "no schedule can serve more." in page.inner_text("#summary")
        assert sum(traces(page, "demand")["Not served"]["y"]) == 1


def test_a_benchmark_instance_is_shown_in_its_own_units(browser, tmp_path):
    schedule, trips, service, travel = worked_day()
    service = replace(service, travel=TravelSettings(time_scale=100))
    with report_of((schedule, trips, service, travel), browser, tmp_path) as page:
        assert page.locator(".pickup td:nth-child(2)").first.inner_text() == "288.0"
        assert "300" in page.locator("#timeline .xtick").all_text_contents()


def test_a_full_shift_of_thirty_trips_prints_on_one_page_and_needs_no_coordinates(browser, tmp_path):
    with report_of(by_name(city_day(vehicles=2, trips_each=30)), browser, tmp_path) as page:
        assert "no map" in page.inner_text("#routes .title")
        assert printed_pages(page) == 1 + 2


def test_six_thousand_trips_can_be_paged_and_searched(browser, tmp_path):
    with report_of(city_day(vehicles=300, trips_each=20), browser, tmp_path) as page:
        assert page.locator("#timeline .ytick").count() == 40
        page.fill("#search", "t59")
        assert page.inner_text("#found-count") == "111 trips found; here are the first 50."
        page.fill("#search", "t5999")
        page.click("#found-rows tr")
        assert page.inner_text(".manifest.chosen h3") == "Run 300"
        assert page.locator("#timeline .ytick").all_text_contents() == [str(n) for n in range(281, 301)]
