"""Which event each step and break of a plan is, so that a calendar can follow it through replans."""

from collections.abc import Iterator

from openshop.exports.timetable import Itinerary, Pause, Timetable
from openshop.formats.id_index import IdIndex
from openshop.formats.solution_json import Step
from openshop.model.instance import Instance
from openshop.model.record import EarlierEvent


def plan_events(
    instance: Instance, table: Timetable
) -> Iterator[tuple[Itinerary, Step | Pause, EarlierEvent]]:
    """Route by route: its steps in their order, and then its breaks."""
    numbers = instance.rules.break_numbers() if instance.rules else {}
    machines = IdIndex(instance.machine_ids).positions
    for route in table.routes:
        for step in route.steps:
            skill = route.machine if step.skill is None else step.skill
            yield route, step, EarlierEvent(route.machine, step.start, step.job, skill)
        own = numbers.get((machines[str(route.machine)], route.shift), [])
        for number, pause in zip(own, route.breaks, strict=False):
            yield route, pause, EarlierEvent(route.machine, pause.start, shift=route.shift, number=number)
