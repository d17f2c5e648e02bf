"""Crews' pages, tiles and embedding, on a service that has keys."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote

import pytest
from icalendar import Calendar
from playwright.sync_api import expect

from tests.servers import Service
from tests.service.dashboard.actions import awkward, paste, press

pytestmark = pytest.mark.takes(25)
KEY, ANA, CREDIT = "a-key-0123456789abcdef", awkward("Ana"), "© <b>Mappers</b>"
DAY = {
    "time_unit": "minutes",
    "start_time": "2027-03-01T08:00:00+01:00",
    "machines": [{"id": ANA}, {"id": "Bo"}],
    "jobs": [{"id": k, "location": k, "durations": [20, 10 if k == 1 else None]} for k in range(1, 16)],
    "locations": [{"id": k, "lat": 50 + k / 100, "lon": 8 + k % 4 / 100} for k in range(16)],
    "network": {"type": "haversine", "speed_kmh": 30},
    "depot": 0,
    "options": {"time_limit": 0.2},
}


class OtherSite(BaseHTTPRequestHandler):
    """Serves tiles, and a page that frames the address in its query."""

    def do_GET(self):
        framed = unquote(self.path.partition("?")[2])
        self.send_response(200)
        self.send_header("Content-Type", "text/html" if framed else "image/svg+xml")
        self.end_headers()
        tile = '<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>'
        self.wfile.write(
            (f'<iframe src="{framed}" width="900" height="900"></iframe>' if framed else tile).encode()
        )

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def other_site():
    with ThreadingHTTPServer(("127.0.0.1", 0), OtherSite) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,)).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


@pytest.fixture(scope="module")
def friend():
    with other_site() as origin:
        yield origin


@pytest.fixture(scope="module")
def service(tmp_path_factory, friend):
    settings = {"embed_origins": friend, "tile_url": friend + "/{z}/{x}/{y}.svg", "tile_attribution": CREDIT}
    with Service(tmp_path_factory.mktemp("guarded"), api_keys=KEY, workers=0, **settings) as running:
        yield running


@pytest.fixture
def planned(page):
    paste(page, DAY)
    for key, reason in (("wrong", "needs a key"), (KEY, "refused")):
        expect(page.locator("#key-reason")).to_contain_text(reason)
        page.fill("#key", key)
        page.keyboard.press("Enter")
    page.click("#solve")
    expect(page.locator("#map .route")).to_have_count(2)
    return page


def test_a_crew_gets_its_day_on_paper_on_a_phone_and_in_a_calendar(planned, browser):
    planned.get_by_label(f"Hand out the day of {ANA}").click()
    expect(planned.locator("#crew-name")).to_have_text(ANA)
    expect(planned.locator("#map .route")).to_have_count(1)
    assert planned.pdf(format="A4").count(b"/Type /Page\n") == 1
    press(planned, "Link for a phone…")
    press(planned, "Publish")
    press(planned, "Make a link")
    with browser.new_context(viewport={"width": 340, "height": 640}, is_mobile=True) as without_key:
        phone = without_key.new_page()
        phone.goto(planned.get_by_label(f"Link of {ANA}").input_value())
        expect(phone.locator("h1")).to_have_text(ANA)
        expect(phone.locator(".job")).to_have_count(15)
        assert phone.evaluate("document.documentElement.scrollWidth") == 340
        with phone.expect_download() as started:
            press(phone, "Add to a calendar")
        assert len(Calendar.from_ical(Path(started.value.path()).read_bytes()).events) == 15


def test_only_an_allowed_origin_can_frame_a_plan_which_has_the_operators_streets(planned, browser, friend):
    for name in ("Share…", "Embed…", "Make the link"):
        press(planned, name)
    expect(planned.locator("#embed-link")).to_be_visible()
    link = planned.input_value("#embed-link")
    assert KEY not in link
    with browser.new_context() as without_key, other_site() as stranger:
        host = without_key.new_page()
        host.goto(f"{friend}/?{link.replace('#', '%23')}")
        frame = host.frame_locator("iframe")
        expect(frame.locator("#timeline .axis")).to_be_visible()
        expect(frame.locator(".leaflet-tile-loaded").first).to_be_attached()
        expect(frame.locator(".leaflet-control-attribution")).to_have_text(CREDIT)
        expect(frame.locator("input, select, #replan")).to_have_count(0)
        for path in ("/embed", "/dashboard/embed.html"):
            with host.expect_console_message(lambda message: "frame-ancestors" in message.text):
                host.goto(f"{stranger}/?{link.replace('/embed', path).replace('#', '%23')}")
        host.goto(link[:-1])
        expect(host.locator("#problem")).to_contain_text("has expired")
