"""A solution read back from its JSON, and how its times and ids are put into words."""

import re
from collections.abc import Iterator
from datetime import date, datetime
from functools import cached_property

import msgspec

from openshop.formats.solution_json import Load, Step
from openshop.model import limits
from openshop.model.instance import Details, Id
from openshop.model.phrases import amount, figure, listed
from openshop.model.rules import UNNAMED_GOODS
from openshop.model.wall_clock import WallClock

_SHORT_UNITS = {"seconds": " s", "minutes": " min", "hours": " h"}
_UNWEIGHTED = ("travel", "distance", "imbalance")  # terms that most plans have, and few pay for
_WITHOUT_BOUND = {
    "infeasible": "Infeasible: no plan does every required job",
    "incomplete": "Incomplete: no plan with every required job was found in the time",
}
# Control characters, and those that reorder the text around them or that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")
_LINE_BREAK = re.compile("\r\n|[\n\r\x85\u2028\u2029]")


class Pause(msgspec.Struct):
    start: int | float
    end: int | float


class LeftOut(msgspec.Struct, omit_defaults=True):
    job: Id
    reason: str
    detail: str
    details: Details | None = None


class Itinerary(msgspec.Struct):
    machine: Id
    finish: int | float
    work: int | float
    travel: int | float
    wait: int | float
    steps: list[Step]
    shift: int = 0
    departure: int | float = 0
    start_location: Id | None = None
    end_location: Id | None = None
    breaks: list[Pause] = []
    by_way_of: Id | None = None
    details: Details | None = None
    distance: int | float | None = None
    setup: int | float = 0
    overtime: int | float = 0
    expenses: int | float = 0
    load: Load | None = None

    def in_order(self) -> list[Step | Pause]:
        entries: list[Step | Pause] = [*self.steps, *self.breaks]
        return sorted(entries, key=lambda entry: (entry.start, entry.end)) if self.breaks else entries

    def step_name(self, step: Step, place: bool = True) -> str:
        """The job, with the place and the skill where those say more."""
        at = f" at {step.location}" if place and step.location is not None else ""
        at = "" if str(step.location) == str(step.job) else at
        return f"{step.job}{at}" + ("" if step.skill in (None, self.machine) else f" ({step.skill})")


class Timetable(msgspec.Struct, dict=True):
    status: str
    makespan: int | float
    lower_bound: int | float | None
    gap: float | None
    depot: Id | None
    routes: list[Itinerary]
    name: str | None = None
    time_unit: str | None = None
    distance_unit: str | None = None
    start_time: str | None = None
    time_zone: str | None = None
    warnings: list[str] = []
    cost: int | float = 0
    moved: list[dict[str, Id]] = []
    terms: dict[str, int | float] | None = None
    unassigned: list[LeftOut] = []
    partial: dict[str, int | float | None] | None = None

    def __post_init__(self) -> None:
        if self.terms is None:  # stored in format 1
            self.cost = self.makespan
            for route in self.routes:
                route.start_location = route.end_location = self.depot

    def steps(self) -> Iterator[Step]:
        return (step for route in self.routes for step in route.steps)

    @cached_property
    def detail_names(self) -> list[str]:
        """Of the jobs' details, in the order in which they first come."""
        jobs: list[Step | LeftOut] = [*self.steps(), *self.unassigned]
        return list(dict.fromkeys(name for job in jobs if job.details for name in job.details))

    @cached_property
    def goods(self) -> list[str]:
        """The names in its loads."""
        return list(by_goods(self.routes[0].load)) if self.routes else []

    @cached_property
    def extra_totals(self) -> list[str]:
        """Of the totals that only some plans have, those that this one has."""
        has = {
            "setup": any(route.setup for route in self.routes),
            "distance": any(route.distance is not None for route in self.routes),
            "overtime": any(route.overtime for route in self.routes),
            "expenses": any(route.expenses for route in self.routes),
        }
        return [name for name, present in has.items() if present]

    @cached_property
    def is_day(self) -> bool:
        """Whether any rule of a working day shows in the plan."""
        return bool(self.unassigned or self.cost != self.makespan) or any(
            route.shift
            or route.departure
            or route.breaks
            or route.setup
            or route.expenses
            or route.overtime
            or route.load is not None
            or not route.start_location == route.end_location == self.depot
            or any(
                step.skill not in (None, route.machine) or step.window or step.due is not None
                for step in route.steps
            )
            for route in self.routes
        )

    @cached_property
    def driven(self) -> list[Itinerary]:
        """Without a day's idle shifts."""
        return [route for route in self.routes if route.steps or not self.is_day]

    @cached_property
    def by_machine(self) -> dict[Id, list[Itinerary]]:
        """Each machine that has a shift, with its driven routes. Its position here gives its colour."""
        routes: dict[Id, list[Itinerary]] = {route.machine: [] for route in self.routes}
        for route in self.driven:
            routes[route.machine].append(route)
        return routes

    @cached_property
    def cost_is_makespan(self) -> bool:
        """A solution does not carry the weights, so this goes by the terms that could make up its cost."""
        if not (self.is_day and self.terms):
            return True
        others = {name: term for name, term in self.terms.items() if name != "makespan"}
        if self.cost != self.makespan or self.cost in others.values():
            return False
        return not any(term for name, term in others.items() if name not in _UNWEIGHTED)

    @property
    def makespan_bound(self) -> float | None:
        """For plans of the same jobs. Where one is due, a shorter plan might pay for it with lateness."""
        if not self.cost_is_makespan or (self.is_day and any(step.due is not None for step in self.steps())):
            return None
        return self.lower_bound

    @cached_property
    def _has_shifts(self) -> bool:
        return any(route.shift for route in self.routes)

    def route_name(self, route: Itinerary) -> str:
        return f"{route.machine}, shift {route.shift + 1}" if self._has_shifts else str(route.machine)

    @cached_property
    def clock(self) -> WallClock:
        assert self.start_time and self.time_unit
        return WallClock(datetime.fromisoformat(self.start_time), self.time_unit, self.time_zone)

    def moment(self, time: float) -> datetime:
        """On the plan's own clock, to the second."""
        return self.clock.at(time).replace(tzinfo=None)

    @cached_property
    def _only_date(self) -> date | None:
        first = self.moment(0).date()
        return first if self.moment(self.makespan).date() == first else None

    def when(self, time: float) -> str:
        if not self.start_time:
            return figure(time)
        try:
            moment = self.moment(time)
        except OverflowError:  # a window may close after the calendar does
            return figure(time)
        day = "" if moment.date() == self._only_date else f"{moment:%d %b} "
        return day + moment.time().isoformat("seconds" if self.time_unit == "seconds" else "minutes")

    def length(self, time: float) -> str:
        return figure(time) + _SHORT_UNITS.get(self.time_unit or "", "")

    def summary(self) -> str:
        value = (
            f"Makespan {self.length(self.makespan)}" if self.cost_is_makespan else f"Cost {figure(self.cost)}"
        )
        if self.status not in _WITHOUT_BOUND:
            return f"{value}, {'proved optimal' if self.status == 'optimal' else _proof(self.gap)}"
        if not any(self.steps()):
            return _WITHOUT_BOUND[self.status]
        gap = self.partial["gap"] if self.partial else None
        proof = "" if gap is None else f", {_proof(gap) if gap else 'proved optimal'}"
        return f"{_WITHOUT_BOUND[self.status]}. {value} for the rest{proof}"


def _proof(gap: float | None) -> str:
    if gap is None:
        return "not proved optimal"
    # Rounded up: this is a promise.
    return f"at most {-(-gap * 1e4 // 1) / 100:g} % above the optimum"


def read_timetable(solution: bytes) -> Timetable:
    return msgspec.json.decode(solution, type=Timetable)


def by_goods(load: Load | None) -> dict[str, int | float]:
    return load if isinstance(load, dict) else {} if load is None else {UNNAMED_GOODS: load}


def load_in_words(load: Load) -> str:
    """Such as "30 kg and 4 boxes"."""
    parts = [amount(name, value) for name, value in by_goods(load).items() if value]
    return listed(parts, limits.GOODS) or "nothing"


def detail_lines(details: Details | None) -> list[str]:
    return [f"{name}: {text}" for name, text in (details or {}).items() if text]


def lines_of(text: object, width: int = 5000) -> str:
    """A user's text, for a place that can show its line breaks."""
    return "\n".join(label(line, width) for line in _LINE_BREAK.split(str(text)))


def label(text: object, width: int = 1000) -> str:
    """A user's text on one line of at most `width` characters."""
    shown = _UNPRINTABLE.sub("\ufffd", _LINE_BREAK.sub(" ", str(text).replace("\t", " ")))
    return shown if len(shown) <= width else shown[: width - 1] + "…"
