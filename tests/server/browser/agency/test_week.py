"""An agency's first week, 2 to 8 March 2026, worked through the pages alone by four members of staff.

Maria has dialysis on Monday, Wednesday and Friday. Tom goes shopping on Tuesday and Saturday. Thursday is a holiday.
The riders are invented.
"""

from playwright.sync_api import expect

from tests.server.accounts.signed_in import PASSWORD, cheap_hashes
from tests.server.browser.days import point
from tests.server.browser.pages import PHONE, assert_accessible, field, open_from_menu, press
from tests.server.desks import TOKEN, Clock, desk_in, service_file
from tests.support.builders import at

MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY = (f"2026-03-0{day}" for day in range(2, 9))
DRIVEN = MONDAY, TUESDAY, WEDNESDAY, FRIDAY, SATURDAY
STAFF = {"sam": "scheduler", "cal": "call-taker", "dee": "driver"}
RIDERS = f"""Client #,Name,Phone,Equipment,PCA,Address,Lat,Lon
101,Maria Alvarez,555-0142,Power chair,Y,5 Main St,{at(5).lat},-85
102,Tom Ray,555-0177,Cane,N,3 Main St,{at(3).lat},-85
"""


def group(scope, *legends):
    for legend in legends:
        scope = scope.get_by_role("group", name=legend, exact=True)
    return scope


def fill_in(scope, **by_label):
    for label, value in by_label.items():
        field(scope, label.replace("_", " "), exact=True).fill(value)


def saved(page, button, message):
    press(page, button)
    expect(page.locator("#said")).to_contain_text(message)


def sign_in(page, name):
    fill_in(page, User_name=name, Password=PASSWORD)
    press(page, "Sign in")
    return page


def add_staff(page):
    field(page, "Token").fill(TOKEN)
    assert_accessible(page)
    press(page, "Use the token")
    open_from_menu(page, "Users")
    for name, role in STAFF.items():
        field(page, "New user's name").fill(name)
        field(page, "Role").select_option(role)
        fill_in(page, First_password=PASSWORD)
        saved(page, "Add user", f"Added {name} as {role}")
    assert_accessible(page)
    press(page, "Sign out")
    expect(field(page, "User name")).to_be_visible()


def set_calendar(page):
    open_from_menu(page, "Calendar")
    saturdays = group(page, "Saturdays")
    press(saturdays, "Add hours")
    fill_in(saturdays, Service_from="9 am", Service_until="3 pm")
    press(saturdays, "Add shift")
    fill_in(saturdays, **{"Run name, if one": "S1", "Pull-out": "08:30", "Pull-in by": "15:30"})
    field(group(page, "Sundays"), "No service").check()
    press(page, "Add date")
    fill_in(group(page, "Date 1"), Date=THURSDAY, Occasion="Town Day")
    saved(page, "Save calendar", "The calendar is saved")
    assert_accessible(page)


def import_riders(page):
    open_from_menu(page, "Riders")
    field(page, "Spreadsheet of riders").set_input_files(
        {"name": "r.csv", "mimeType": "text/csv", "buffer": RIDERS.encode()}
    )
    expect(page.locator("#riders-preview")).to_contain_text("'Equipment' may say who has a wheelchair")
    field(page, "Equipment").select_option("mobility_aid")
    expect(page.locator("#riders-preview")).to_contain_text("0 faults")
    saved(page, "Import these riders", "2 new riders")


def set_usual_trip(page, search, place, kilometre, out, back):
    open_from_menu(page, "Riders")
    field(page, "Find by name").fill(search)
    page.keyboard.press("Enter")
    expect(page.locator("#riders-name")).to_be_focused()
    press(page, "Add place")
    fill_in(group(page, "Place 2"), Label=place, Address_or_coordinates=point(kilometre))
    press(page, "Add trip")
    fill_in(group(page, "Trip 1"), From="Home", To=place, Time=out)
    press(page, "Add trip")
    fill_in(group(page, "Trip 2"), Time=back)
    with page.expect_response("**/history"):
        press(page, "Save rider")


def enter_dialysis(page):
    press(page, "New standing order")
    expect(field(page, "Order name")).to_have_value("Maria Alvarez 1")
    fill_in(page, First_date=MONDAY, Last_date="2027-03-01")
    for weekday in "Monday", "Wednesday", "Friday":
        field(page, weekday).check()
    press(page, "Save order")
    expect(page.locator("#orders-outcome")).to_contain_text("Promised on every day")


def move_friday_later(page):
    open_from_menu(page, "Standing orders")
    press(page, "Open Maria Alvarez 1")
    press(page, "Add changed day")
    friday = group(page, "Changed day 1")
    fill_in(friday, Date=FRIDAY)
    press(friday, "Add trip")
    fill_in(friday, From="Home", To="Dialysis", Time="11:00")
    press(friday, "Add trip")
    fill_in(group(friday, "Trip 2"), Time="4 pm")
    with page.expect_response("**/api/standing-orders"):
        press(page, "Save order")
    assert_accessible(page)


def book_usual_trip(page, search, date, answer):
    open_from_menu(page, "Book")
    press(page, "Clear")
    page.get_by_role("combobox", name="Rider", exact=True).focus()
    page.keyboard.type(f"{search}\n")
    expect(group(page, "Trip 2")).to_be_visible()
    fill_in(page, Date=date)
    page.locator("#book-submit").press("Enter")
    expect(page.locator("#book-answer")).to_contain_text(answer)


def publish_and_assign(page, desk):
    for date in DRIVEN:
        page.goto(f"{desk.address}/#plan/{date}")
        expect(page.locator(".manifest.chosen")).to_contain_text("Draft, not published")
        press(page, "Publish")
        press(page, "Publish the day")
        expect(page.locator(".manifest.chosen")).to_contain_text("Revision 1")
    for date in DRIVEN:
        page.goto(f"{desk.address}/#drivers/{date}")
        driver = field(page, "Driver of run S1" if date == SATURDAY else "Driver of run 1")
        expect(driver).to_have_value("")
        with page.expect_response(f"**/{date}/drivers/*"):
            driver.select_option("dee")


def drive(phone, desk, clock, date, rider, odometer, no_show=False):
    """Each stop is made at its planned time, and the run is 20 miles. A `no_show` misses the way home."""

    def at_time(time, step, button, reading=None):
        expect(phone.locator("#step h2")).to_contain_text(step)
        clock.set(f"{date}T{time}Z")
        if reading:
            field(phone, "Odometer (miles)").fill(str(reading))
        with phone.expect_response("**/api/driver/taps"):
            phone.get_by_role("button", name=button, exact=True).tap()

    (run,) = desk.http.get(f"/api/days/{date}/schedule").json()["routes"]
    # Yesterday's session has expired by now.
    clock.set(f"{date}T{run['shift_start']}Z")
    phone.reload()
    sign_in(phone, "dee")
    at_time(run["shift_start"], "Pull out", "Pull out", odometer)
    if date == MONDAY:
        expect(phone.locator("#step")).to_contain_text("1 wheelchair")
        assert_accessible(phone)
    for stop in run["stops"][: 2 if no_show else 4]:
        at_time(stop["time"], f"{'Pick up' if stop['kind'] == 'pickup' else 'Drop off'} {rider}", "Done")
    if no_show:
        at_time("12:20", f"Pick up {rider}", "No-show")
    at_time("12:40" if no_show else run["shift_end"], "Return to the depot", "Pull in", odometer + 20)
    expect(phone.locator("#step h2")).to_have_text("Your run is finished")


def actual(page, figure):
    return page.locator("#reports-totals tr").filter(has=page.get_by_text(figure, exact=True)).locator("td").nth(1)


def test_a_whole_week(tmp_path, visit):
    clock = Clock()
    service = service_file(tmp_path, "vehicles = 2\nwheelchairs = 1", more='[bookings]\ntime_zone = "UTC"')
    service.write_text(service.read_text().replace("[travel]\n", '[travel]\ndistance_unit = "miles"\n'))
    with cheap_hashes(), desk_in(tmp_path, service, clock=clock) as desk:
        add_staff(visit(desk, token=None))
        scheduler, call_taker = (sign_in(visit(desk, day=MONDAY, token=None), name) for name in ("sam", "cal"))
        set_calendar(scheduler)
        import_riders(scheduler)
        set_usual_trip(call_taker, "0177", "Market", 8, "10:00", "noon")
        set_usual_trip(call_taker, "alv", "Dialysis", 15, "08:00", "1 pm")
        assert_accessible(call_taker)
        enter_dialysis(call_taker)
        expect(call_taker.locator("nav")).not_to_contain_text("Calendar")
        book_usual_trip(call_taker, "ray", TUESDAY, "Booked Tom Ray for Tuesday")
        book_usual_trip(call_taker, "ray", THURSDAY, "There is no service on Thursday 2026-03-05 (Town Day)")
        book_usual_trip(call_taker, "ray", SUNDAY, "There is no service on Sunday")
        book_usual_trip(call_taker, "ray", SATURDAY, "Booked Tom Ray for Saturday")
        book_usual_trip(call_taker, "alv", SATURDAY, "outside the service hours")
        publish_and_assign(scheduler, desk)

        phone = visit(desk, token=None, viewport=PHONE, has_touch=True, is_mobile=True)
        drive(phone, desk, clock, MONDAY, "Maria Alvarez", 1000)
        drive(phone, desk, clock, TUESDAY, "Tom Ray", 1020)
        drive(phone, desk, clock, WEDNESDAY, "Maria Alvarez", 1040)
        sign_in(call_taker, "cal")
        move_friday_later(call_taker)
        drive(phone, desk, clock, FRIDAY, "Maria Alvarez", 1060)
        drive(phone, desk, clock, SATURDAY, "Tom Ray", 1080, no_show=True)

        clock.set(f"{SUNDAY}T09:00Z")
        sign_in(scheduler, "sam")
        open_from_menu(scheduler, "Reports")
        fill_in(scheduler, From=MONDAY, To=SUNDAY)
        press(scheduler, "Show")
        # Maria's six trips each carry her attendant too.
        for figure, value in {"Trips": "9", "Passengers": "15", "No-shows": "1", "Vehicle miles": "100.00"}.items():
            expect(actual(scheduler, figure)).to_have_text(value)
        assert_accessible(scheduler)

        friday = desk.http.get(f"/api/days/{FRIDAY}").json()["trips"]
        assert sorted(trip["pickup"]["earliest"] for trip in friday) == ["10:45:00", "15:45:00"]
        authors = {entry["author"] for entry in desk.http.get(f"/api/days/{FRIDAY}/history").json()}
        assert authors >= {"(standing orders)", "sam", "cal", "dee"}
        assert desk.http.get("/api/days/2026-03-09/schedule").json()["served"] == 2
