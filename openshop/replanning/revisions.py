"""Writes what calendars need in order to replace the events of the day's earlier plans."""

from typing import Any

from openshop.exports.events import plan_events
from openshop.exports.timetable import Timetable
from openshop.model.instance import Instance
from openshop.model.revisions import earlier_events, first_name, revision

Json = dict[str, Any]


def revisions_json(before: Instance, plan: Timetable, after: Instance) -> Json:
    revisions: Json = {"count": revision(before) + 1}
    if (name := first_name(before)) is not None:
        revisions["first_name"] = name
    if after.start_time is None:  # it can have no calendar
        return revisions
    events = {
        event.key: event
        for event in (*earlier_events(before), *(event for _, _, event in plan_events(before, plan)))
    }
    shown = {event.key for event in earlier_events(after)}
    rows = (event._asdict() for key, event in events.items() if key not in shown)
    return revisions | {
        "events": [{name: value for name, value in row.items() if value is not None} for row in rows]
    }
