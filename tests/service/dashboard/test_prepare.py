import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests import priced_day
from tests.sample_days import two_mornings
from tests.samples import two_sites
from tests.service.dashboard.actions import awkward, drop, fill, paste, press, shown, solve

EXAMPLES = Path(__file__).parents[3] / "examples"
pytestmark = pytest.mark.takes(25)


def save(page):
    press(page, "Save")
    expect(page.locator("#edit-dialog")).to_be_hidden()


def sent(page):
    with page.expect_request("**/v1/solve") as request:
        page.click("#solve")
    return request.value.post_data_json


def test_spreadsheets_lead_through_a_question_and_the_settings_to_a_plan(page, service):
    page.set_input_files("#files", EXAMPLES / "sites.csv")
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
    press(page, "repair")
    page.get_by_label("Speed on the road").fill("50")
    save(page)
    page.fill("#start", "2027-03-01T08:00")
    solve(page)
    expect(page.locator("#headline")).to_have_text("All home by 12:42, after 4 h 42 min")
    solution = shown(page, service)
    assert (solution["depot"], solution["start_time"]) == ("Yard", "2027-03-01T08:00:00-05:00")
    page.click("#more")
    with page.expect_download() as started:
        page.select_option("#download", "schedule.csv")
    assert "Café meter" in Path(started.value.path()).read_text()


def test_a_column_that_gets_a_table_refused_is_put_right_from_its_menu(page):
    drop(page, jobs='id,fit (min),"note, x=1 (min)"\nmill,5,6\nfarm,7,soon\n')
    expect(page.locator("#problem")).to_contain_text("row 3")
    expect(page.locator("#tables tbody tr").last).to_contain_text("soon")
    page.get_by_label("Meaning of note").select_option("ignore")
    expect(page.get_by_label("Meaning of fit")).to_have_value("minutes")
    page.get_by_label("Meaning of fit").select_option("hours")
    expect(page.locator("#job-rows tr").first).to_contain_text("fit 5 h")
    expect(page.locator("#problem")).to_be_hidden()


def test_a_menu_changes_neither_another_table_nor_an_edit_unasked(page):
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.message), dialog.dismiss()))
    drop(page, jobs="id,fit (min),skills\nmill,5,x\n", crews="crew,skills\nAna,fit\n")
    page.get_by_label("Meaning of skills").first.select_option("ignore")
    page.get_by_label("Meaning of fit").select_option("hours")
    expect(page.locator("#job-rows")).to_contain_text("fit 5 h")
    expect(page.get_by_label("Meaning of skills").last).to_have_value("skills")
    page.select_option("#aim", "Fewest late")
    press(page, "Remove crews.csv")
    assert asked == ["The files are read again, and your edits are lost. Go on?"]
    expect(page.locator("#chosen li")).to_have_count(2)


ODD_JOBS = "K,W,Z\nmill,2,9-12\n"
ODD_CREWS = "Job,Hours\nAna,8-16\n"


def read_odd_files(page):
    drop(page, monday=ODD_JOBS, staff=ODD_CREWS)
    page.get_by_label("staff.csv holds").select_option("crews")
    page.get_by_label("Meaning of W").select_option("hours")
    page.get_by_label("Meaning of Z").select_option("window")
    page.locator("#questions").get_by_label("Date").fill("2027-03-01")
    expect(page.locator("#job-rows")).to_contain_text("09:00–12:00")


def test_kinds_roles_and_answers_outlast_a_corrected_file_of_any_name(page):
    read_odd_files(page)
    drop(page, monday=ODD_JOBS.replace("mill", "barn"))
    expect(page.locator("#job-rows")).to_contain_text("barnW 2 h09:00–12:00")
    press(page, "Remove monday.csv")
    expect(page.locator("#problem")).to_contain_text("No table has jobs")
    drop(page, corrected="Z,K,W\n10-14,farm,3\n")
    expect(page.locator("#job-rows")).to_contain_text("farmW 3 h10:00–14:00")
    expect(page.locator("#crew-rows")).to_contain_text("Ana")


def test_a_saved_reading_reads_the_next_days_files(page):
    read_odd_files(page)
    with page.expect_download() as started:
        press(page, "Save this reading")
    saved = Path(started.value.path()).read_text()
    page.reload()
    drop(page, reading=saved, tuesday=ODD_JOBS.replace("mill", "barn"), rota=ODD_CREWS)
    expect(page.get_by_label("Time zone")).to_have_value("America/New_York")
    page.locator("#questions").get_by_label("Date").fill("2027-03-02")
    expect(page.locator("#job-rows")).to_contain_text("barnW 2 h09:00–12:00")
    assert sent(page)["start_time"] == "2027-03-02T08:00:00-05:00"


def test_a_column_in_doubt_is_marked_until_the_user_decides(page):
    drop(page, jobs="id,fit (min),Dog\nmill,5,yes\n")
    expect(page.locator("#tables th.doubted")).to_contain_text("Dog")
    expect(page.locator("#doubts")).to_contain_text("'Dog' was left out")
    page.get_by_label("Meaning of Dog").select_option("detail")
    expect(page.locator("#doubts")).to_be_hidden()
    assert sent(page)["jobs"][0]["details"] == {"Dog": "yes"}


def test_questions_leave_the_settings_in_sight(page):
    page.set_viewport_size({"width": 1440, "height": 900})
    page.set_input_files("#files", EXAMPLES / "working-day.xlsx")
    page.get_by_label("Speed in km/h").fill("25")
    page.keyboard.press("Tab")
    page.locator("#questions").get_by_label("Date").fill("2027-03-02")
    for part in ("#limit", "#solve", "#questions"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("heading", level=1)).to_have_text("Check the day")


def test_windows_keep_their_hours_and_follow_the_date_of_the_start(page):
    job = {"durations": [5], "due": None, "windows": [{"from": 60, "end_by": "2027-03-01T12:00+01:00"}]}
    paste(page, {"time_unit": "minutes", "start_time": "2027-03-01T08:00+01:00", "jobs": [job]})
    expect(page.locator("#job-rows td").last).to_have_text("09:00–12:00")
    page.fill("#start", "2027-03-02T07:00")
    assert sent(page)["jobs"][0]["windows"] == [
        {"from": "2027-03-02T09:00:00+01:00", "end_by": "2027-03-02T12:00:00+01:00"}
    ]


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


def test_an_open_shop_becomes_a_working_day_without_json(page):
    shop = two_sites(time_unit="minutes", start_time="2027-03-27T08:00:00+01:00", time_zone="Europe/Berlin")
    shop["network"]["edges"][0]["time"] = [3, 4]
    paste(page, shop)
    dialog = page.locator("#edit-dialog")
    press(page, "pump")
    press(dialog, "Add a window")
    dialog.get_by_label("Opens", exact=True).fill("10:00")
    dialog.get_by_label("Done by", exact=True).fill("09:00")
    press(dialog, "Save")
    expect(page.locator("#edit-faults")).to_contain_text("before")
    dialog.get_by_label("Done by", exact=True).fill("12:00")
    save(page)

    press(page, "Add a crew")
    dialog.get_by_label("Name").fill(awkward("night"))
    dialog.get_by_label("survey").uncheck()
    press(dialog, "Add a shift")
    dialog.get_by_label("Shift starts", exact=True).fill("22:00")
    dialog.get_by_label("Shift ends").fill("06:00")
    press(dialog, "Add a break")
    dialog.get_by_label("Break from").fill("01:00")
    press(dialog, "Add a shift")
    save(page)
    page.get_by_label("Order of repair").select_option("Step 1")
    page.get_by_label("Order of survey").select_option("Step 1")
    page.select_option("#aim", "Least driving")
    page.click("#solve")
    expect(page.locator("#depot")).to_have_attribute("aria-invalid", "true")
    page.select_option("#depot", "A")

    day = sent(page)
    expect(page.locator("#proof")).to_have_text("No plan can drive less.")
    assert day["jobs"][0]["windows"] == [
        {"from": "2027-03-27T10:00+01:00", "end_by": "2027-03-27T12:00+01:00"}
    ]
    assert day["skills"] == day["order"] == ["survey", "repair"]
    assert [machine["skills"] for machine in day["machines"]] == [["survey"], ["repair"], ["repair"]]
    assert day["network"]["edges"][0]["time"] == [3, 4, 3]
    first, second = day["machines"][2]["shifts"]  # the clocks go forward in between
    assert first == {
        "from": "2027-03-27T22:00+01:00",
        "until": "2027-03-28T06:00+02:00",
        "breaks": [{"duration": 30, "from": "2027-03-28T01:00+01:00"}],
    }
    assert second["from"].startswith("2027-03-28T22:00") and second["from"].endswith("+02:00")


def test_saving_a_form_unchanged_changes_nothing(page):
    day = two_mornings()
    paste(page, day)
    for name in ("mill", "van"):
        press(page, name)
        save(page)
    assert sent(page) == day


def test_prices_loads_and_staffing_are_edited_and_follow_a_new_name(page):
    paste(page, priced_day.DAY)
    dialog = page.locator("#edit-dialog")
    for name in ("flour", "crates", "eggs", "office", "van", "bike"):
        press(page, name)
        save(page)
    press(page, "van")
    expect(dialog.get_by_label("Per hour out")).to_have_value("30")
    fill(dialog, Name="lorry", Per_hour_out=45, Most_jobs=2, **{"Capacity, kg": 120})
    save(page)
    press(page, "crates")
    dialog.get_by_label("bike").select_option("Must not")
    fill(dialog, Name="boxes")
    save(page)
    page.reload()

    expected = json.loads(
        json.dumps(priced_day.DAY).replace('"van"', '"lorry"').replace('"crates"', '"boxes"')
    )
    lorry = expected["machines"][0]
    lorry |= {
        "max_steps": 2,
        "capacity": {"kg": 120, "boxes": 4},
        "costs": lorry["costs"] | {"per_time": 0.75},
    }
    expected["jobs"][1]["forbidden_machines"] = ["bike"]
    for job in expected["jobs"]:
        if isinstance(job["durations"], list):
            job["durations"] = {"drop": job["durations"][0]}
    assert sent(page) == expected


def test_links_and_pins_follow_what_is_renamed_or_removed(page):
    jobs = [{"id": name, "durations": [1, 2]} for name in "abc"]
    links = [{"first": {"job": "a", "skill": "x"}, "then": {"job": job, "skill": "y"}} for job in "bc"]
    pins = [{"job": "a", "skill": "x", "machine": "x"}]
    paste(page, {"machines": [{"id": "x"}, {"id": "y"}], "jobs": jobs, "links": links, "pins": pins})
    for old, new in (("a", "first"), ("x", "crew")):
        press(page, old)
        page.locator("#edit-dialog").get_by_label("Name").fill(new)
        save(page)
    press(page, "c")
    press(page, "Remove it")
    page.get_by_label("Name of x").fill("__proto__")
    page.keyboard.press("Enter")
    day = sent(page)
    assert day["links"] == [
        {"first": {"job": "first", "skill": "__proto__"}, "then": {"job": "b", "skill": "y"}}
    ]
    assert day["pins"] == [{"job": "first", "skill": "__proto__", "machine": "crew"}]
    expect(page.locator("#headline")).to_have_text("Done after 5")
