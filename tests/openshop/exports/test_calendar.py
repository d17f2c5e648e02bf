from datetime import UTC, datetime

import pytest
from icalendar import Calendar

import openshop
from openshop.exports import read_timetable, schedule_ics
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
    assert not Calendar.from_ical(calendar_of(two_mornings(), "spare")).events


def test_work_keeps_its_uid_when_it_moves():
    moved = two_mornings(pins=[{"job": "farm", "skill": "fit", "start": 1530}])
    before, after = (Calendar.from_ical(calendar_of(day)).events for day in (two_mornings(), moved))
    assert before[2].start != after[2].start
    assert [event.uid for event in before] == [event.uid for event in after]
    assert len({event.uid for event in before}) == 3


def test_users_text_stays_text():
    name = "a, b; c\\n\r\nEND:VEVENT"
    day = {"time_unit": "hours", "start_time": "2027-03-01T08:00Z", "name": name, "machines": [{"id": name}]}
    text = calendar_of(day | {"jobs": [{"id": name, "durations": [0]}]}, name)
    assert text.split(b"\r\n").count(b"END:VEVENT") == 1
    assert "SUMMARY:a\\, b\\; c\\\\n\ufffd\ufffdEND:VEVENT\r\n" in text.decode()


def test_it_says_what_it_lacks():
    with pytest.raises(openshop.InvalidInput, match="start_time"):
        calendar_of({"jobs": [{"durations": [1]}]})
    with pytest.raises(openshop.InvalidInput, match="no machine 'vans'"):
        calendar_of(two_mornings(), "vans")
