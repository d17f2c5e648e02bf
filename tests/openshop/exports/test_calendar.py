from datetime import UTC, datetime

import pytest
from icalendar import Calendar

import openshop
from openshop.exports import read_timetable, schedule_ics
from tests.days import on_a_street
from tests.sample_days import two_mornings


def calendar_of(day, machine=None):
    solution = openshop.solve(day)
    return schedule_ics(solution.instance, read_timetable(solution.to_json()), machine)


def test_each_step_and_break_is_an_event_at_its_true_moment():
    mill, pause, farm = Calendar.from_ical(calendar_of(two_mornings(), "van")).events
    assert [str(event["summary"]) for event in (mill, pause, farm)] == ["mill (fit)", "Break", "farm (fit)"]
    assert (mill.start, mill.end) == tuple(datetime(2027, 3, 1, hour, 30, tzinfo=UTC) for hour in (7, 8))
    assert mill["description"].endswith("08:30. 5 min late.")
    assert (farm.start, farm["geo"].longitude) == (datetime(2027, 3, 2, 8, tzinfo=UTC), 10)


def test_an_idle_machine_gets_a_valid_file_without_events():
    calendar = Calendar.from_ical(calendar_of(two_mornings(), "spare"))
    assert [part.name for part in calendar.subcomponents] == ["VTIMEZONE"]


def test_a_place_near_the_meridian_has_no_exponent():
    day = two_mornings()
    day["locations"][1]["lon"] = -0.00005
    assert b"GEO:50.000000;-0.000050\r\n" in calendar_of(day)


@pytest.mark.parametrize(
    "progress", [{"now": 50}, {"now": 25, "machines": [{"id": "van", "breaks_taken": 1}]}]
)
def test_a_break_keeps_its_uid_once_an_earlier_one_is_over(progress):
    def breaks(day):
        return [
            one.uid for one in Calendar.from_ical(calendar_of(day)).events if one["summary"] == "van: Break"
        ]

    pauses = [{"duration": 10, "from": at, "start_by": at + 20} for at in (10, 100)]
    day = {
        "time_unit": "minutes",
        "start_time": "2027-03-01T08:00Z",
        "machines": [{"id": "van", "shifts": [{"breaks": pauses}]}],
        "jobs": [{"durations": [10], "windows": [{"from": 200}]}, {"durations": [10], "due": 10}],
    }
    _, second = breaks(day)
    assert breaks(day | {"progress": progress}) == [second]


def test_work_keeps_its_uid_when_it_moves():
    moved = two_mornings(pins=[{"job": "farm", "skill": "fit", "start": 1530}])
    before, after = (Calendar.from_ical(calendar_of(day)).events for day in (two_mornings(), moved))
    assert before[2].start != after[2].start
    assert [event.uid for event in before] == [event.uid for event in after]
    assert len({event.uid for event in before}) == 3


def test_calendars_follow_the_replans():
    def files(day):
        return {
            crew: {
                str(event["summary"]).split(" ")[0]: (event.uid, event.sequence, event.get("status"))
                for event in Calendar.from_ical(calendar_of(day, crew)).events
            }
            for crew in ("van", "spare")
        }

    lunch = {"breaks": [{"duration": 10, "from": 100, "start_by": 110}]}
    jobs = [{"id": "mill", "windows": [{"from": 200}]}, {"id": "farm", "due": 60, "windows": [{"from": 60}]}]
    pins = [{"job": job, "skill": "repair", "machine": "van"} for job in ("mill", "farm")]
    day = on_a_street(jobs, [{"id": "van", "shifts": [lunch]}, {"id": "spare"}], pins=pins, name="Monday")
    uids = {title: uid for title, (uid, *_) in files(day)["van"].items()}
    updates = [{"name": "Monday, Kim ill", "out": ["van"]}, {"cancelled": ["farm"]}, {}]
    for count, update in enumerate(updates, 1):
        day = openshop.replan(day, openshop.solve(day), {"now": count} | update)
        assert files(day) == {
            "van": {title: (uid, count, "CANCELLED") for title, uid in uids.items()},
            "spare": {
                "mill": (uids["mill"], count, None),
                "farm": (uids["farm"], count, "CANCELLED" if count > 1 else None),
            },
        }
    everyone = Calendar.from_ical(calendar_of(day)).events
    assert sorted(event.get("status", "") for event in everyone) == ["", "CANCELLED", "CANCELLED"]


def test_users_text_stays_text():
    name = "a, b; c\\N\r\nEND:VEVENT"
    day = {"time_unit": "hours", "start_time": "2027-03-01T08:00Z", "name": name, "machines": [{"id": name}]}
    text = calendar_of(day | {"jobs": [{"id": name, "durations": [0]}]}, name)
    assert text.split(b"\r\n").count(b"END:VEVENT") == 1
    escaped = "a\\, b\\; c\\\\N\\nEND:VEVENT"
    assert f"SUMMARY:{escaped}\r\n" in text.decode()
    assert f"X-WR-CALNAME:{escaped}" in text.decode()


def test_it_says_what_it_lacks():
    with pytest.raises(openshop.InvalidInput, match="start_time"):
        calendar_of({"jobs": [{"durations": [1]}]})
    with pytest.raises(openshop.InvalidInput, match="no machine 'vans'"):
        calendar_of(two_mornings(), "vans")
    with pytest.raises(openshop.InvalidInput, match="years 1 to 9999"):
        calendar_of(two_mornings(start_time="0001-01-01T00:00+05:00"))
