"""A dispatcher and three crews run a Monday, each in a browser of their own."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.service.dashboard.actions import as_csv, awkward, bar, drop, fill, middle, press, solve, steps_of

pytestmark = pytest.mark.takes(30)
DAY = "Mon 1 é? 50%#"
ANA, BO, CY, CALLER, LEAK = map(awkward, ["Ana", "Bo", "Cy", "Ms Caller", "Leak"])
CUSTOMERS = [awkward(f"Customer {k}") for k in range(5)]
# A crew has time for three of these jobs, and not for four.
JOBS = as_csv(
    ["id", "lat", "lon", "fit (min)", "Address", "Phone"],
    ["Yard", 50, 8, "", "", ""],
    *(
        [name, 50.002, 8 + k / 500, 70, f"{k + 1} Mühlen Lane", f"040 66969 10{k}"]
        for k, name in enumerate(CUSTOMERS)
    ),
)
CREWS = as_csv(
    ["crew", "skills", "start", "from", "until"],
    *([name, "fit", "Yard", "08:00", "12:00"] for name in (ANA, BO, CY)),
)


class Monday:
    def __init__(self, page, service):
        self.page, self.service, self.phones = page, service, {}

    def set_clocks(self, time):
        for page in (self.page, *self.phones.values()):
            page.clock.set_fixed_time(datetime.fromisoformat(f"2027-03-01T{time}-05:00"))
        self.wake()

    def wake(self):
        """As when a page comes back into sight, which spares the wait for its next look."""
        for page in (self.page, *self.phones.values()):
            page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")

    @property
    def plan(self):
        day = self.service.get("/v1" + self.page.url.split("#")[1]).json()
        return self.service.get(f"/v1/solutions/{day['solution_id']}").json()

    @property
    def crews(self):
        return {job: step["machine"] for (job, _), step in steps_of(self.plan).items()}

    def jobs_of(self, crew):
        return [job for job, own in self.crews.items() if own == crew]

    def publishing(self, button):
        """Clicks what leads to a new plan, and waits until every page shows that plan."""
        with self.page.expect_response("**/v1/days/*/replan") as answer:
            button.click()
        assert answer.value.ok, answer.value.text()
        expect(self.page.locator(f"#changes:visible a[href$='{answer.value.json()['id']}']")).to_be_attached()
        self.wake()
        for crew, phone in self.phones.items():
            expect(phone.locator(".job h2")).to_have_text(self.jobs_of(crew))


@pytest.fixture
def monday(page, browser, service):
    day = Monday(page, service)
    day.set_clocks("07:00")
    drop(page, jobs=JOBS, crews=CREWS)
    page.get_by_label("Speed in km/h").fill("30")
    page.keyboard.press("Tab")
    page.fill("[name=date]", "2027-03-01")
    page.keyboard.press("Tab")
    expect(page.locator("#loaded")).to_contain_text("5 jobs for 3 crews")
    page.fill("#limit", "0.3")
    solve(page)
    press(page, "Publish…")
    page.fill("#publish-name", DAY)
    press(page, "Publish")
    press(page, "Crews’ links")
    press(page, "Make a link for each crew")
    with browser.new_context(viewport={"width": 360, "height": 740}, is_mobile=True) as without_key:
        for crew in (ANA, BO, CY):
            phone = day.phones[crew] = without_key.new_page()
            phone.goto(page.get_by_label(f"Link of {crew}").input_value())
            expect(phone.locator(".job h2")).to_have_text(day.jobs_of(crew))
        press(page, "Close")
        yield day


def test_a_day_is_published_booked_reported_on_and_replanned(monday):
    book_a_caller(monday)
    lose_a_crew_before_its_shift(monday)
    hear_from_a_crew(monday)
    take_an_emergency_on_a_full_day(monday)
    find_room_for_the_job_that_made_way(monday)
    look_back(monday)


def book_a_caller(day):
    page, before = day.page, day.crews
    dialog = page.locator("#booking-dialog")
    press(page, "Book a caller")
    fill(dialog, Name=CALLER, Phone="+49 (0)40 66969 200", Address="9 Canal Street", fit=70)
    page.locator("#booking-map").click()
    dialog.locator(".slot", has_text="10:00–12:00").click()
    day.publishing(page.locator("#booking-book"))
    assert day.crews == before | {CALLER: day.crews[CALLER]}

    phone = day.phones[day.crews[CALLER]]
    card = phone.locator(".job", has_text=CALLER)
    expect(phone.locator("#news")).to_contain_text(f"{CALLER} is new")
    expect(card).to_contain_text("Promised: start 10:00–12:00")
    expect(card).to_contain_text("9 Canal Street")
    expect(card.get_by_text("Call", exact=True)).to_have_attribute("href", "tel:+494066969200")
    assert "destination=50.00" in card.get_by_text("Navigate").get_attribute("href")
    assert phone.evaluate("document.documentElement.scrollWidth") == 360


def lose_a_crew_before_its_shift(day):
    page, (lost, *_) = day.page, day.jobs_of(CY)
    if day.phones[CY].locator("#news").is_visible():
        press(day.phones[CY], "Got it")
    page.get_by_label("A crew in trouble").select_option(label=CY)
    press(page, "Take it out")
    page.reload()
    expect(page.locator("#pending li")).to_contain_text([f"{CY} takes no more work"])
    day.publishing(page.locator("#replan"))
    assert [len(day.jobs_of(crew)) for crew in (ANA, BO, CY)] == [3, 3, 0]
    expect(day.phones[CY].locator("#news")).to_contain_text(f"{lost} is no longer yours")
    for job in day.jobs_of(BO):
        expect(day.phones[ANA].locator("#stops")).not_to_contain_text(job)


def hear_from_a_crew(day):
    page, phone, (first, *_) = day.page, day.phones[ANA], day.jobs_of(ANA)
    card = phone.locator(".job").first
    expect(card).to_contain_text("Mühlen Lane")
    day.set_clocks("08:05")
    phone.route("**/reports", lambda route: route.abort())
    press(card, "Started")
    expect(card).to_contain_text("Not sent yet")
    phone.unroute("**/reports")
    day.set_clocks("09:55")
    expect(page.locator("#reports")).to_contain_text(f"{first} (fit) started 08:05")
    expect(page.locator("#risks li")).to_contain_text(
        ["is not reported done, 40 min after", "past the shift"]
    )

    day.set_clocks("09:10")
    press(card, "Done")
    expect(page.locator("#reports")).to_contain_text("started 08:05, done 09:10")
    expect(page.locator("#risks li")).to_have_count(0)


def take_an_emergency_on_a_full_day(day):
    page, (first, *_) = day.page, day.jobs_of(ANA)
    press(page, "Add an urgent job")
    fill(page.locator("#edit-dialog"), Name=LEAK, Latitude=50.001, Longitude=8.001, fit=70)
    press(page, "Save")
    expect(page.locator("#pending li")).to_have_count(1)
    day.publishing(page.locator("#replan"))
    steps = steps_of(day.plan)
    assert (steps[first, "fit"]["start"], steps[first, "fit"]["end"]) == (5, 70)
    assert steps[LEAK, "fit"]["start"] < 80
    expect(day.phones[day.crews[LEAK]].locator("#news")).to_contain_text(f"{LEAK} is new")
    expect(day.phones[ANA].locator(".job.done h2")).to_have_text([first])
    expect(page.locator("#reports li")).to_have_count(0)


def find_room_for_the_job_that_made_way(day):
    page, (left_out,) = day.page, day.plan["unassigned"]
    page.fill("#find", left_out["details"]["Address"].upper().replace("Ü", "u"))
    expect(page.locator("#found")).to_contain_text("left out")
    page.keyboard.press("Enter")
    expect(page.locator("#reasons li")).to_be_focused()
    day.publishing(page.locator(".remedy", has_text="longer"))
    assert (len(day.crews), day.plan["unassigned"]) == (7, [])


def look_back(day):
    page = day.page
    press(page, "Crews’ links")
    press(page, f"Revoke the links of {BO}")
    expect(page.get_by_label(f"Link of {BO}")).to_have_count(0)
    press(page.locator("#links-list li", has_text="The whole plan"), "Make a link")
    day.phones[CY].goto(page.get_by_label("Link of The whole plan").input_value())
    expect(day.phones[CY].locator("#headline")).to_have_text(page.inner_text("#headline"))
    press(page, "Close")
    day.wake()
    expect(day.phones[BO].locator("#problem")).to_contain_text("no longer works")
    expect(day.phones[BO].locator(".job")).to_have_count(0)

    press(page, "History")
    expect(page.locator("#history-list li")).to_have_count(5)
    page.locator("#history-list").get_by_text("Compare").first.click()
    expect(page.locator("#comparison-figures tr", has_text="Left out")).to_have_text("Left out10−1")
    page.get_by_role("link", name="Days").click()
    expect(page.locator(".day", has_text=DAY)).to_contain_text("7 jobs for 2 crews")


def test_a_job_in_the_tray_is_dragged_onto_a_crew_and_another_is_carried_to_the_next_day(page, service):
    def published(name, date, jobs):
        instance = {
            "time_unit": "minutes",
            "start_time": f"{date}T08:00:00Z",
            "skills": ["fit"],
            "machines": [{"id": "Ana", "shifts": [{"until": 100}]}],
            "jobs": [{"id": job, "durations": [minutes]} for job, minutes in jobs.items()],
        }
        plan = service.post("/v1/solve", instance).json()
        assert service.request("PUT", f"/v1/days/{name}", json={"solution_id": plan["id"]}).ok

    def jobs_on(name):
        view = service.get(f"/v1/days/{name}/crew").json()
        return {job for job, _ in steps_of(view)}, [entry["job"] for entry in view["unassigned"]]

    published("first", "2037-03-02", {"mill": 60, "farm": 70})
    published("second", "2037-03-03", {"gate": 20})
    page.goto(f"{service.url}/#/days/first")
    page.mouse.move(*middle(page.locator(".handle", has_text="farm")))
    page.mouse.down()
    page.mouse.move(*middle(bar(page, "mill")), steps=3)
    page.mouse.up()
    expect(page.locator("#pending")).to_contain_text("Give farm to Ana")
    page.click("#replan")
    expect(page.locator(".handle")).to_have_text("mill")

    press(page, "Another day…")
    page.locator("#slots section", has_text="Tue 3 Mar").locator(".slot").click()
    page.click("#booking-book")
    expect(page.locator("#left-out")).to_be_hidden()
    assert (jobs_on("first"), jobs_on("second")) == (({"farm"}, []), ({"gate", "mill"}, []))
