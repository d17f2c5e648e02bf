"""From a spreadsheet through a correction to a replan, with awkward text in every name."""

import pytest
from playwright.sync_api import expect

from tests.service.dashboard.actions import (
    as_csv,
    awkward,
    bar,
    drop,
    fill,
    middle,
    plan,
    press,
    replan,
    shown,
    solve,
    steps_of,
)

pytestmark = pytest.mark.takes(25)
MILL, FARM, GATE, YARD, ANA, BO, LEAK = map(awkward, ["mill", "farm", "gate", "yard", "Ana", "Bo", "leak"])


def test_from_a_spreadsheet_through_a_correction_to_a_replan(page, service):
    jobs = as_csv(
        ["id", "lat", "lon", "fit (min)", "Order no"],
        [YARD, 50, 8, "", ""],
        [MILL, 50.01, 8, 120, 7001],
        [FARM, 50, 8.02, 50, 7002],
        [GATE, 50, 8.03, 40, 7003],
    )
    drop(page, jobs=jobs, crews=as_csv(["crew", "skills", "start"], [ANA, "fit", YARD], [BO, "fit", YARD]))
    page.get_by_label("Speed in km/h").fill("30")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Meaning of Order no")).to_have_value("detail")
    expect(page.locator("#tables")).to_contain_text(MILL)
    page.fill("#start", "2027-03-01T08:00")
    solve(page)
    first, planned = page.url, steps_of(shown(page, service))
    busy, other = (planned[job, "fit"]["machine"] for job in (MILL, GATE))
    assert planned[FARM, "fit"]["machine"] == other != busy

    (x, y), (_, other_y) = middle(bar(page, "gate")), middle(bar(page, "mill"))
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, other_y, steps=3)
    page.mouse.up()
    expect(page.locator("#verdict.bad")).to_contain_text("Crew")
    expect(page.locator("#timeline .broken").first).to_be_attached()
    page.locator("#work").get_by_label("Start").fill("10:30")
    expect(page.locator("#verdict.good")).to_contain_text("This breaks nothing. The day ends 1 h")
    replan(page)
    corrected = steps_of(shown(page, service))[GATE, "fit"]
    assert (corrected["machine"], corrected["start"]) == (busy, 150)
    expect(page.locator("#changes-count")).to_contain_text("with another crew")
    expect(page.locator("#changes-cost")).to_contain_text("later")
    expect(page.locator("#timeline .pinned")).to_have_count(1)
    page.click("#undo")
    expect(page).to_have_url(first)
    expect(page.locator("#timeline .pinned")).to_have_count(0)

    page.get_by_label("The time now").fill("08:20")
    page.fill("#find", "mill")
    page.keyboard.press("Enter")
    page.get_by_label("It runs until").fill("10:45")
    press(page, "Running late")
    page.get_by_label("A crew in trouble").select_option(label=other)
    press(page, "Take it out")
    press(page, "Add an urgent job")
    fill(page.locator("#edit-dialog"), Name=LEAK, Place=LEAK, Latitude=50.02, Longitude=8, fit=10)
    press(page, "Save")
    expect(page.locator("#pending li")).to_contain_text([MILL, other, LEAK])
    replan(page)
    steps = steps_of(shown(page, service))
    assert (steps[MILL, "fit"]["end"], steps[MILL, "fit"]["fixed"]) == (165, True)
    assert {step["machine"] for step in steps.values() if not step.get("fixed")} == {busy}
    assert steps[LEAK, "fit"]["start"] == min(step["start"] for step in steps.values() if step["start"] > 20)
    expect(page.locator("#changes-list")).to_contain_text(f"{LEAK} (fit): new")
    expect(page.locator("#timeline .now")).to_be_attached()
    expect(page.locator(".place-name", has_text=LEAK)).to_be_attached()


def test_work_is_moved_pinned_and_freed_by_keys(page, service):
    plan(page, {"time_unit": "minutes", "jobs": [{"id": "pump", "durations": [30, 45]}]})
    timeline = page.locator("#timeline")
    for key in ("Enter", "ArrowDown", "Shift+ArrowUp"):
        timeline.press(key)
    expect(page.locator("#verdict.bad")).to_contain_text("skill")
    timeline.press("Control+z")
    expect(page.locator("#pending li")).to_have_count(0)
    start = steps_of(shown(page, service))["pump", "M2"]["start"]
    for key in ("Shift+ArrowRight", "Shift+ArrowRight", "Enter"):
        timeline.press(key)
    expect(page.locator("#timeline .pinned")).to_have_count(1)
    assert steps_of(shown(page, service))["pump", "M2"]["start"] == start + 10
    page.locator(".itinerary tr", has_text="pump").last.press("Enter")
    press(page, "Unpin")
    replan(page)
    expect(page.locator("#headline")).to_have_text("Done after 1 h 15 min")


def test_a_job_left_out_is_put_right_from_the_list(page, service):
    jobs = [{"id": "mill", "durations": [5], "windows": [{"end_by": 1}]}, {"id": "farm", "durations": [3]}]
    plan(page, {"jobs": jobs})
    press(page.locator("#reasons"), "Edit the job")
    page.get_by_label("Done by").fill("9")
    press(page, "Save")
    replan(page)
    expect(page.locator("#changes-cost")).to_contain_text("1 fewer job left out")
    page.fill("#find", "farm")
    page.keyboard.press("Enter")
    press(page, "Done now")
    expect(page.get_by_label("The time now")).to_be_focused()
    press(page, "Cancel the job")
    replan(page)
    expect(page.locator("#changes-count")).to_contain_text("1 no longer planned")
    page.click("#edit")
    expect(page.locator("#job-rows tr")).to_have_text(["millM1 5by 9"])


def test_a_move_is_checked_against_the_time_and_the_reports(page, service):
    day = {
        "skills": ["fit"],
        "machines": [{"id": "Ana"}, {"id": "Bo"}],
        "jobs": [{"id": "mill", "location": "far", "durations": [10]}],
        "network": {"type": "graph", "edges": [{"from": "yard", "to": "far", "time": 30}]},
        "depot": "yard",
    }
    plan(page, day)
    idle = ({"Ana", "Bo"} - {steps_of(shown(page, service))["mill", "fit"]["machine"]}).pop()
    verdict, work = page.locator("#verdict"), page.locator("#work")
    page.get_by_label("The time now").fill("35")
    page.locator("#timeline").press("Enter")
    work.get_by_label("Crew").select_option(label=idle)
    for start, words in (("40", "cannot be there before 65"), ("70", "This breaks nothing.")):
        work.get_by_label("Start").fill(start)
        page.keyboard.press("Tab")
        expect(verdict).to_contain_text(words)
    page.get_by_label("A crew in trouble").select_option(label=idle)
    press(page, "Take it out")
    expect(verdict).to_contain_text(f"{idle} takes no more work.")
    page.route("**/v1/verify", lambda route: route.abort())
    press(page, f"Undo: {idle} takes no more work")
    expect(verdict).to_have_text("This could not be checked. The service cannot be reached.")
    page.get_by_text("Hand out").click()
    page.get_by_text("The whole plan").click()
    replan(page)
    step = steps_of(shown(page, service))["mill", "fit"]
    assert (step["machine"], step["start"]) == (idle, 70)
    expect(page.locator("#proof")).to_contain_text("Given what has happened and the pins")


def test_a_pin_that_leaves_a_job_out_is_lifted_and_a_link_goes_with_its_work(page):
    gate, mill = ({"job": job, "skill": "M1"} for job in ("gate", "mill"))
    jobs = [
        {"id": "gate", "durations": [5, 1], "windows": [{"end_by": 9}]},
        {"id": "mill", "durations": [3, 1]},
    ]
    plan(page, {"jobs": jobs, "pins": [{**gate, "start": 20}], "links": [{"first": mill, "then": gate}]})
    press(page.locator("#reasons"), "Unpin")
    page.locator("#timeline").press("Enter")
    press(page.locator("#work"), "Edit the job")
    page.locator("#edit-dialog").get_by_label("M1").fill("")
    press(page, "Save")
    expect(page.locator("#pending li")).to_have_count(2)
    replan(page)
    expect(page.locator("#changes-cost")).to_have_text("The day ends 2 later. 1 fewer job left out.")


def test_a_remedy_that_is_too_late_cancels_nothing(page):
    jobs = [
        {"id": name, "durations": [30], "windows": [{"from": 10, "start_by": 20}]}
        for name in ("mill", "farm")
    ]
    plan(page, {"jobs": jobs})
    before = page.url
    page.get_by_label("The time now").fill("25")
    page.keyboard.press("Tab")
    page.locator(".remedy", has_text="in place of").click()
    expect(page.locator("#notice")).to_contain_text("no longer makes room")
    expect(page.locator("#pending li")).to_have_count(0)
    assert page.url == before


def test_changes_cost_something_in_a_longer_search_and_nothing_under_a_new_aim(page, service):
    jobs = [{"id": "mill", "durations": [10]}, {"id": "farm", "durations": [10.0066]}]
    plan(page, {"time_unit": "minutes", "skills": ["fit"], "machines": [{}, {}], "jobs": jobs})
    with page.expect_request("**/replan") as longer:
        page.locator("#longer").dispatch_event("click")  # hidden, since this plan is proved
    assert longer.value.post_data_json["objective"] == {"changes": 5}
    expect(page.locator("#changes")).to_be_visible()
    page.fill("#find", "farm")
    page.keyboard.press("Enter")
    press(page, "Cancel the job")
    replan(page)
    expect(page.locator("#changes-cost")).to_have_text("The day ends as before.")  # 0.4 s sooner
    page.click("#edit")
    page.select_option("#aim", "Fair shares")
    solve(page)
    assert shown(page, service, "/instance")["objective"] == {
        "makespan": 0,
        "travel": 1,
        "imbalance": 2,
        "expenses": 0,
    }


def test_work_that_is_done_early_leaves_earlier_work_done(page, service):
    jobs = [
        {"id": "mill", "durations": [10], "windows": [{"end_by": 10}]},
        {"id": "farm", "durations": [10], "windows": [{"from": 20}]},
    ]
    plan(page, {"jobs": jobs})
    page.get_by_label("The time now").fill("15")
    page.fill("#find", "farm")
    page.keyboard.press("Enter")
    press(page, "Done now")
    replan(page)
    assert [(step["start"], step["end"]) for step in steps_of(shown(page, service)).values()] == [
        (0, 10),
        (10, 15),
    ]
