"""In a real Chromium. Without one these tests are skipped, unless CI is set."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.sample_days import two_mornings
from tests.samples import numbered, ring, two_sites, unprovable
from tests.servers import Service

EXAMPLES = Path(__file__).parents[2] / "examples"
_BROWSERS = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
expect.set_options(timeout=30_000)
pytestmark = pytest.mark.takes(60)


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if not path:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "Chromium is not on PATH; CHROMIUM can name it"
        )
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-background-networking"])


@pytest.fixture
def page(browser, service):
    """Fails the test on a script's error, a breach of the page's policy, or a request to another host."""
    with browser.new_context(
        permissions=["clipboard-read", "clipboard-write"], timezone_id="Europe/Berlin"
    ) as context:
        page, faults = context.new_page(), []
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))
        page.on(
            "request", lambda sent: re.match(r"http(?!://127\.0\.0\.1)", sent.url) and faults.append(sent.url)
        )
        page.goto(service.url)
        yield page
        assert faults == []


def paste(page, content):
    page.locator("#pasting").evaluate("details => details.open = true")
    page.fill("#pasted", content if isinstance(content, str) else json.dumps(content))
    page.locator("#pasted").blur()


def plan(page, content):
    paste(page, content)
    page.click("#solve")
    expect(page.locator("#timeline svg")).to_be_visible()


@pytest.mark.parametrize(("example", "crews"), [(1, 2), (2, 3), (3, 2)])
def test_each_example_gives_a_plan(page, example, crews):
    page.select_option("#example", index=example)
    page.click("#solve")
    expect(page.locator("#map .route")).to_have_count(crews)
    expect(page.locator(".itinerary")).to_have_count(crews)
    expect(page.locator("#proof")).to_contain_text("No plan")


def test_spreadsheets_lead_through_a_question_and_the_settings_to_a_plan(page, service):
    page.set_input_files("#files", EXAMPLES / "sites.csv")
    expect(page.get_by_label("Speed in km/h")).to_be_visible()
    page.evaluate(
        """text => {
            const dataTransfer = new DataTransfer();
            dataTransfer.items.add(new File([text], "times.csv"));
            document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
        }""",
        (EXAMPLES / "times.csv").read_text().removeprefix("minutes"),
    )
    page.get_by_label("Unit in the travel file").select_option("minutes")
    expect(page.locator("#loaded")).to_contain_text("6 jobs for 2 crews")
    page.select_option("#depot", "Yard")
    page.get_by_label("repair").fill("50")
    page.fill("#start", "2027-03-01T08:00")
    page.click("#solve")
    expect(page.locator("#headline")).to_have_text("All home by 12:42, after 4 h 42 min")
    solution = service.get("/v1" + page.url.split("#")[1]).json()
    assert (solution["depot"], solution["start_time"]) == ("Yard", "2027-03-01T08:00:00+01:00")
    with page.expect_download() as started:
        page.select_option("#download", "schedule.csv")
    assert "Café meter" in Path(started.value.path()).read_text()


def test_the_timeline_the_map_and_the_itineraries_highlight_each_other(page):
    plan(page, two_sites())
    page.hover("#map [data-location=B] circle")
    expect(page.locator("#timeline .marked")).to_have_count(2)
    expect(page.locator("tr.marked")).to_contain_text(["mast at B"] * 2)
    page.locator("#timeline rect", has_text="pump").first.hover()
    expect(page.locator("#map [data-location=A] .marked")).to_be_attached()
    expect(page.locator("#map [data-location=B] .marked")).not_to_be_attached()


def test_zooming_shows_single_jobs_and_enlarges_the_map(page):
    plan(page, ring(600))
    bars = page.locator("#timeline rect:has(title)")
    expect(bars).to_have_count(0)
    for _ in range(5):
        page.locator("#timeline-card").get_by_label("Zoom in").click()
    expect(bars.first).to_be_visible()
    page.locator("#timeline-card").get_by_label("Fit it all").click()
    expect(bars).to_have_count(0)
    page.locator("#map").press("+")
    expect(page.locator("#map .scene")).to_have_attribute("transform", re.compile(r"scale\(1\.6\)"))


def test_the_keyboard_is_enough(page):
    def tab_to(selector):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("#example")
    page.keyboard.press("ArrowDown")
    tab_to("#solve")
    page.keyboard.press("Enter")
    expect(page.locator("#map svg")).to_be_visible()
    tab_to(".itinerary tr")
    page.keyboard.press("ArrowDown")
    expect(page.locator("tr.marked").first).to_contain_text("2")
    expect(page.locator("#map .marked")).to_be_attached()


def test_a_link_opens_the_same_plan_which_prints_whole(page):
    plan(page, ring(510))
    page.click("#share")
    expect(page.locator("#share")).to_have_text("Link copied")
    other = page.context.new_page()
    other.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(other.locator("#headline")).to_have_text(page.inner_text("#headline"))
    other.evaluate("dispatchEvent(new Event('beforeprint'))")
    other.emulate_media(media="print")
    expect(other.locator("#form")).to_be_hidden()
    expect(other.locator(".itinerary tbody tr")).to_have_count(2 * 512)


def test_errors_point_at_the_row_or_the_field(page):
    paste(page, "id\ta\tb\nx\t1\t2\ny\t3\tsoon")
    expect(page.locator("#problem")).to_contain_text("row 3, column 'b'")
    assert page.evaluate("pasted.value.slice(pasted.selectionStart, pasted.selectionEnd)") == "y\t3\tsoon"
    paste(page, {"jobs": [{"durations": [1, -2]}]})
    expect(page.locator("#problem code")).to_have_text("/jobs/0/durations/1")
    paste(page, two_sites())
    page.fill("#limit", "9000")
    page.click("#solve")
    expect(page.locator("#limit")).to_have_attribute("aria-invalid", "true")


def test_users_text_stays_text(page):
    text = "<img src=x onerror=boom()>"
    jobs = [
        {"id": text, "location": text, "durations": [1]},
        {"id": 10**20 + 1, "location": "B", "durations": [1]},
    ]
    network = {"type": "graph", "edges": [{"from": text, "to": "B", "time": 1}]}
    plan(page, {"name": text, "machines": [{"id": text}], "jobs": jobs, "network": network})
    expect(page.locator(".itinerary h2")).to_have_text(text)
    expect(page.locator(".itinerary")).to_contain_text(str(10**20 + 1))
    expect(page.locator("main img")).to_have_count(0)


def test_a_long_solve_is_followed_as_a_task_and_can_be_cancelled(page):
    plan(page, two_sites(options={"time_limit": 5}))
    paste(page, unprovable(200))
    page.click("#solve")
    page.click("#cancel-task")
    expect(page.locator("#problem")).to_contain_text("cancelled")


def test_a_batch_shows_progress_and_results_and_can_be_cancelled(page):
    instances = [numbered(1), {}, *map(numbered, range(27)), unprovable(200)]
    content = "\n".join(map(json.dumps, instances)).encode()
    page.set_input_files("#files", {"name": "week.jsonl", "mimeType": "text/plain", "buffer": content})
    page.click("#solve")
    expect(page.locator("#progress")).to_have_js_property("value", 28)
    expect(page.locator("#batch-rows .failed")).to_contain_text("/jobs")
    page.click("#cancel-batch")
    expect(page.locator("#batch-headline")).to_have_text("The batch was cancelled")
    page.click("#later")
    expect(page.locator("#batch-rows tr")).to_have_count(5)
    page.locator("#batch-rows a").first.click()
    expect(page.locator("#headline")).to_have_text("Done after 24")


def test_it_fits_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.click("#try")
    expect(page.locator("#map svg")).to_be_attached()
    expect(page.locator("#headline")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_it_asks_for_a_key_where_one_is_needed(page, tmp_path):
    with Service(tmp_path, api_keys="a-key-0123456789abcdef", workers=0) as guarded:
        page.goto(guarded.url)
        page.click("#try")
        for key, reason in (("wrong", "needs a key"), ("a-key-0123456789abcdef", "refused")):
            expect(page.locator("#key-reason")).to_contain_text(reason)
            page.fill("#key", key)
            page.keyboard.press("Enter")
        expect(page.locator("#map svg")).to_be_visible()


def test_the_api_reference_needs_no_other_host(page, service):
    page.goto(f"{service.url}/docs")
    expect(page.get_by_text("Solve an instance")).to_be_visible()


def test_a_pasted_day_is_sent_as_it_is_and_shown_by_shift(page):
    day = two_mornings()
    with page.expect_request("**/v1/solve") as sent:
        plan(page, day)
    assert sent.value.post_data_json == day | {"depot": None, "options": {"time_limit": 1}}
    expect(page.locator("#costs")).to_contain_text("Cost 1,612")
    expect(page.locator("#reasons li")).to_contain_text(["gate: "])
    expect(page.locator(".itinerary h2")).to_have_text(["van, shift 1", "van, shift 2"])
    expect(page.locator(".itinerary").first.locator("tbody tr")).to_contain_text(
        ["Leave west2027-03-01 08:20", "mill (fit), 5 min late", "Break", "End at east"]
    )
    farm = page.locator("#timeline rect", has_text="farm")
    farm.hover()
    expect(page.locator("#pointed")).to_contain_text("farm: van 2027-03-02 09:00")
    expect(page.locator("#map [data-location=farm] .marked")).to_be_attached()
    mark = page.locator("#timeline .marked")
    assert [float(mark.get_attribute(side)) for side in "xy"] == pytest.approx(
        [float(farm.get_attribute(side)) for side in "xy"], abs=6
    )

    paste(page, {"jobs": [{"durations": {"M1": 5}, "windows": [{"end_by": 1}]}]})
    page.click("#solve")
    expect(page.locator("#badge")).to_have_text("Not all jobs can be done")
    expect(page.locator("#headline")).to_have_text("No job is planned")
