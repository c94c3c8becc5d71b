"""Working the pages as a person with a keyboard and a screen reader would."""

from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

TIMEOUT_MILLISECONDS = 30_000
DESKTOP, PHONE = {"width": 1400, "height": 900}, {"width": 390, "height": 844}
# For use as a name or an id. `tab_on` checks that it never becomes an element.
MARKUP = "<img src=x onerror=alert(1)>"


@contextmanager
def tab_on(desk, browser, viewport=DESKTOP, **options):
    """Leaving it checks that nothing came from outside the desk, and that no script or policy complained."""
    requests, complaints = [], []
    with browser.new_page(viewport=viewport, locale="en-US", **options) as page:
        page.set_default_timeout(TIMEOUT_MILLISECONDS)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        yield page
    assert [url for url in requests if not url.startswith(desk.address) or url.endswith("/x")] == []
    # A refusal is no fault, and neither is a request to a desk that the test has stopped.
    assert [text for text in complaints if "a status of 4" not in text and "net::ERR_" not in text] == []


def press(page, name):
    """Press the button or link that has this accessible name, by keyboard."""
    control = page.get_by_role("button", name=name, exact=True).or_(page.get_by_role("link", name=name, exact=True))
    expect(control).to_be_enabled()
    control.press("Enter")


def open_from_menu(page, title):
    link = page.locator("nav a").filter(has=page.get_by_text(title, exact=True))
    expect(page.locator("nav a[aria-current]")).to_be_attached()
    # Not by keyboard: a page that is still loading may take the focus just before the key is pressed.
    if not link.is_visible():
        page.locator("nav summary").click()
    link.click()
    expect(link).to_have_attribute("aria-current", "page")


def field(page, label, exact=False):
    return page.get_by_label(label, exact=exact).filter(visible=True)


def assert_accessible(page):
    """axe-core finds no violation in what is shown now. It takes about a second of CPU."""
    violations = Axe().run(page).response["violations"]
    assert [(rule["id"], node["html"]) for rule in violations for node in rule["nodes"]] == []
