"""The schedule as an iCalendar file (RFC 5545): an event for each step and break."""

import math
import re
import uuid
from collections.abc import Iterator
from datetime import UTC, datetime

from icalendar import Calendar, Event, Timezone, vGeo, vText

from openshop.exports.events import plan_events
from openshop.exports.timetable import Itinerary, Timetable, detail_lines, lines_of, load_in_words
from openshop.exports.totals import bill, bill_in_all, has_bill, in_words
from openshop.formats.id_index import IdIndex
from openshop.formats.solution_json import Step
from openshop.model import limits
from openshop.model.errors import InvalidInput, quote, suggestion
from openshop.model.instance import Instance
from openshop.model.record import EarlierEvent
from openshop.model.revisions import earlier_events, first_name, revision
from openshop.version import __version__


class _Text(vText):
    def to_ical(self) -> bytes:
        """icalendar's own would turn a backslash before an N into a line break."""
        return re.sub(r"[\\;,]", r"\\\g<0>", lines_of(self)).replace("\n", "\\n").encode()


class _Point(vGeo):
    def to_ical(self) -> str:
        """The format has no exponents."""
        return f"{self.latitude:.6f};{self.longitude:.6f}"


def schedule_ics(instance: Instance, table: Timetable, machine: str | None = None) -> bytes:
    """Of one machine, or of all. Raises `InvalidInput` without a `start_time`, or for an unknown machine."""
    if not table.start_time:
        raise InvalidInput.at("/start_time", "A calendar needs the instance's `start_time`.")
    known = list(map(str, instance.machine_ids))
    if machine is not None and machine not in known:
        raise InvalidInput.at("", f"The plan has no machine {quote(machine)}.{suggestion(machine, known)}")
    routes = [route for route in table.driven if machine in (None, str(route.machine))]
    steps = sum(len(route.steps) for route in routes)
    limits.enforce(steps, limits.CALENDAR_STEPS, "steps for a calendar, which the CSV would hold", "")

    name = ", ".join(filter(None, (machine, table.name))) or "openshop"
    calendar = Calendar(version="2.0", prodid=f"-//openshop//{__version__}//EN")
    calendar.add("x-wr-calname", _Text(name))
    if description := _description(table, routes, with_money=machine is None):
        calendar.add("x-wr-caldesc", _Text(description))
    events = _Events(instance, table)
    try:
        calendar.subcomponents += events.of(machine)
    except OverflowError:
        raise InvalidInput.at("/start_time", "A calendar holds only the years 1 to 9999, in UTC.") from None
    if not calendar.subcomponents:  # the format demands one
        calendar.add_component(Timezone.from_tzid("UTC"))
    return calendar.to_ical()


def _description(table: Timetable, routes: list[Itinerary], with_money: bool) -> str:
    """A line for each machine that has a bill or details. A crew is not told what it costs."""
    lines = []
    for machine, details in {route.machine: route.details for route in routes}.items():
        totals = bill(table, table.by_machine[machine]) if has_bill(table) else {}
        totals = {name: value for name, value in totals.items() if with_money or name != "expenses"}
        if parts := [*filter(None, [in_words(table, totals)]), *detail_lines(details)]:
            lines.append(f"{machine}: {'; '.join(parts)}")
    return "\n".join([*lines, bill_in_all(table)] if with_money and has_bill(table) else lines)


class _Events:
    def __init__(self, instance: Instance, table: Timetable) -> None:
        self.instance, self.table = instance, table
        self.places, self.points = IdIndex(instance.location_ids), instance.latlon
        self.now = datetime.now(UTC).replace(microsecond=0)

    def of(self, machine: str | None) -> Iterator[Event]:
        """Then, as cancelled, whatever an earlier plan had in this calendar and this one has not."""
        shown, left, last_route = set(), 0.0, None
        for route, span, planned in plan_events(self.instance, self.table):
            if machine not in (None, str(route.machine)):
                continue
            shown.add(self._uid(planned))
            title = route.step_name(span, place=False) if isinstance(span, Step) else "Break"
            event = self._event(planned, title, span.end, name_machine=machine is None)
            if isinstance(span, Step):
                self._describe(event, span, left if route is last_route else route.departure)
                left, last_route = span.end, route
            yield event
        for earlier in reversed(list(earlier_events(self.instance))):
            if machine in (None, str(earlier.machine)) and self._uid(earlier) not in shown:
                shown.add(self._uid(earlier))
                title = "Break" if earlier.job is None else str(earlier.job)
                event = self._event(earlier, title, earlier.start, name_machine=machine is None)
                event.add("status", "CANCELLED")
                yield event

    def _uid(self, planned: EarlierEvent) -> str:
        """The same in every replan, whatever the day is called by then."""
        identity = (first_name(self.instance), self.table.start_time, *planned.identity)
        return str(uuid.uuid5(uuid.NAMESPACE_OID, repr(identity)))

    def _event(self, planned: EarlierEvent, title: str, until: float, name_machine: bool) -> Event:
        event = Event()
        start, end = (self.table.clock.at(time).astimezone(UTC) for time in (planned.start, until))
        event.add("uid", self._uid(planned))
        event.add("dtstamp", self.now)
        event.add("sequence", revision(self.instance))
        event.add("summary", _Text(f"{planned.machine}: {title}" if name_machine else title))
        event.add("dtstart", start)
        if end > start:
            event.add("dtend", end)
        return event

    def _describe(self, event: Event, step: Step, left: float) -> None:
        when = self.table.when
        notes = [f"Leave at {when(left)}, arrive at {when(step.arrival)}."] if step.arrival > left else []
        if step.late:
            notes.append(f"{self.table.length(step.late)} late.")
        if step.load is not None:
            notes.append(f"Then carries {load_in_words(step.load)}.")
        lines = [*([" ".join(notes)] if notes else []), *detail_lines(step.details)]
        if lines:
            event.add("description", _Text("\n".join(lines)))
        if step.location is not None:
            self._place(event, str(step.location))

    def _place(self, event: Event, location: str) -> None:
        event.add("location", _Text(location))
        if self.points is not None:
            lat, lon = self.points[self.places.positions[location]].tolist()
            if not math.isnan(lat):
                event.add("geo", _Point((lat, lon)))
