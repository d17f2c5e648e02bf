import json
import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.sample_days import two_mornings
from tests.samples import numbered, ring, two_sites, unprovable
from tests.service.dashboard.actions import awkward, bar, middle, paste, plan, shown, solve

pytestmark = pytest.mark.takes(65)


@pytest.mark.parametrize(
    ("example", "crews", "links"), [(1, 7, 0), (2, 3, 0), (3, 4, 5), (4, 3, 16), (5, 2, 0), (6, 40, 0)]
)
def test_each_example_is_a_whole_day_that_fits_a_phone(page, service, example, crews, links):
    page.set_viewport_size({"width": 360, "height": 700})
    page.select_option("#example", index=example)
    expect(page.locator("#crew-rows tr")).to_have_count(crews)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.fill("#limit", "0.3")
    solve(page)
    expect(page.locator("#map .route").first).to_be_attached()
    expect(page.locator("#timeline .link")).to_have_count(links)
    expect(page.locator("#headline")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert shown(page, service)["unassigned"] == []
    names = page.locator(".place-name").evaluate_all(
        "names => names.map(name => name.getBoundingClientRect().toJSON())"
    )
    assert not any(overlap(*pair) for pair in combinations(names, 2))


def overlap(one, other):
    sides = (("left", "right"), ("top", "bottom"))
    return all(min(one[far], other[far]) - max(one[near], other[near]) > 1 for near, far in sides)


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({}, "No plan can finish sooner."),
        ({"objective": {"makespan": 0, "travel": 2}}, "No plan can drive less."),
        (
            {"objective": {"travel": 2}, "pins": [{"job": "pump", "skill": "survey", "machine": "survey"}]},
            "Given the pins, no plan is better, counting the length of the day and driving.",
        ),
    ],
)
def test_the_proof_speaks_of_what_was_aimed_for(page, rules, words):
    plan(page, two_sites(depot="A", **rules))
    expect(page.locator("#proof")).to_contain_text(words)


def test_a_gap_is_told_in_money_or_minutes_unless_it_says_nothing(page, service):
    def show(instance, bound):
        solution = service.post("/v1/solve", instance).json()
        solution |= {"status": "feasible", "lower_bound": bound, "gap": solution["cost"] / bound - 1}
        page.route(f"**/v1/solutions/{solution['id']}", lambda route: route.fulfill(json=solution))
        page.goto(f"{service.url}/#/solutions/{solution['id']}")
        return expect(page.locator("#assurance"))

    day = {"time_unit": "minutes", "jobs": [{"durations": [200]}]}
    show(day | {"objective": {"makespan": 2}}, 315).to_contain_text(
        "Within 43 min of the best No plan can be shorter than 2 h 37 min. So at most 43 min could be saved."
    )
    show(day | {"machines": [{"costs": {"per_time": 0.5}}]}, 91.504).to_contain_text(
        "Within 8.50 of the best No plan can cost less than 91.50."
    )
    show(day, 54).to_contain_text("Best found The proof is too weak")


def test_a_week_is_shown_one_day_at_a_time(page):
    plan(page, two_mornings())
    page.locator("#dates").get_by_text("Tue 2 Mar").click()
    expect(page.locator(".itinerary:visible h2")).to_have_text(["van, Tue 2 Mar"])
    expect(bar(page, "mill")).to_have_count(0)
    expect(page.locator("#map .route")).to_have_count(1)
    page.fill("#find", "mill")
    page.keyboard.press("Enter")
    expect(page.locator("#dates [aria-pressed=true]")).to_have_text("Mon 1 Mar")


def test_the_timeline_the_map_and_the_itineraries_highlight_each_other(page):
    plan(page, two_sites())
    page.hover("#map [data-location=B] circle")
    expect(page.locator("#timeline .marked")).to_have_count(2)
    expect(page.locator("tr.marked")).to_contain_text(["mast at B"] * 2)
    bar(page, "pump").first.hover()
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
        for _ in range(50):
            page.keyboard.press("Tab")
            if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                return
        pytest.fail(f"Tab never reaches {selector}")

    tab_to("#example")
    page.keyboard.type("A u")
    tab_to("#solve")
    page.keyboard.press("Enter")
    expect(page.locator("#map .route").first).to_be_attached()
    tab_to(".itinerary tr")
    page.keyboard.press("ArrowDown")
    expect(page.locator("tr.marked").first).to_contain_text("2")
    expect(page.locator("#map .marked")).to_be_attached()


def test_a_link_opens_the_same_plan_which_prints_whole(page):
    plan(page, ring(510))
    page.click("#more")
    page.click("#share")
    expect(page.locator("#share")).to_have_text("Link copied")
    other = page.context.new_page()
    other.goto(page.evaluate("navigator.clipboard.readText()"))
    expect(other.locator("#headline")).to_have_text(page.inner_text("#headline"))
    other.evaluate("dispatchEvent(new Event('beforeprint'))")
    other.emulate_media(media="print")
    expect(other.locator("#form")).to_be_hidden()
    expect(other.locator(".itinerary tbody tr")).to_have_count(2 * 512)


def test_users_text_stays_text(page):
    text = awkward("A")
    jobs = [
        {"id": text, "location": text, "durations": [1]},
        {"id": 10**20 + 1, "location": "B", "durations": [1]},
    ]
    network = {"type": "graph", "edges": [{"from": text, "to": "B", "time": 1}]}
    plan(page, {"name": text, "machines": [{"id": text}], "jobs": jobs, "network": network})
    expect(page.locator(".itinerary h2")).to_have_text(text)
    expect(page.locator(".itinerary")).to_contain_text(str(10**20 + 1))
    expect(page.locator("main img")).to_have_count(0)


def test_a_long_search_is_watched_and_can_be_ended_or_cancelled(page, service):
    paste(page, unprovable(200))
    page.click("#solve")
    expect(page.locator("#best")).to_contain_text("none can cost less than")
    expect(page.locator("#closing-in path")).to_have_count(2)
    page.click("#stop-task")
    expect(page.locator("#timeline .axis")).to_be_visible()
    assert shown(page, service)["stopped"]
    page.click("#longer")
    page.click("#cancel-task")
    expect(page.locator("#problem")).to_contain_text("cancelled")


def test_the_search_runs_on_while_its_best_plan_stays(page, service):
    best = {"cost": 11, "lower_bound": 10.568, "gap": 0.05, "seconds": 7.2}
    page.route("**/v1/tasks/*", lambda route: route.fulfill(json={"state": "running", "best": best}))
    page.goto(f"{service.url}/#/tasks/abc")
    expect(page.locator("#best")).to_contain_text("less than 10.56.")
    expect(page.locator("#closing-in")).to_contain_text(re.compile(r"(?<!7) s$"))
    page.route(
        "**/v1/tasks/*", lambda route: route.fulfill(status=404, json={"status": 404, "detail": "Gone."})
    )
    expect(page.locator("#problem")).to_have_text("Gone.")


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


def test_the_api_reference_needs_no_other_host(page, service):
    page.goto(f"{service.url}/docs")
    expect(page.get_by_text("Solve an instance")).to_be_visible()


def test_a_pasted_day_is_sent_as_it_is_and_shown_by_shift(page):
    day = two_mornings()
    with page.expect_request("**/v1/solve") as sent:
        plan(page, day)
    assert sent.value.post_data_json == day
    expect(page.locator("#proof")).to_contain_text(
        "counting the length of the day, lateness and optional jobs"
    )
    expect(page.locator("#reasons li")).to_contain_text(["gate"])
    expect(page.locator(".itinerary h2")).to_have_text(["van, Mon 1 Mar", "van, Tue 2 Mar"])
    expect(page.locator(".itinerary").first.locator("tbody tr")).to_contain_text(
        ["Leave west08:20", "mill (fit), 5 min late", "Break", "End at east"]
    )
    farm = bar(page, "farm")
    farm.hover()
    expect(page.locator("#pointed")).to_contain_text("farm: van Tue 2 Mar 09:00")
    expect(page.locator("#map .marked")).to_be_attached()
    ring_at, site_at = (middle(page.locator(f"#map {part}")) for part in (".marked", "[data-location=farm]"))
    assert ring_at == pytest.approx(site_at, abs=1)
    mark = page.locator("#timeline .marked")
    assert [float(mark.get_attribute(side)) for side in "xy"] == pytest.approx(
        [float(farm.get_attribute(side)) for side in "xy"], abs=6
    )

    paste(page, {"jobs": [{"durations": {"M1": 5}, "windows": [{"end_by": 1}]}]})
    page.click("#solve")
    expect(page.locator("#badge")).to_have_text("Not all jobs can be done")
    expect(page.locator("#headline")).to_have_text("No job is planned")
