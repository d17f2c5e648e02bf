"""A solution read back from its JSON, and how its times and ids are put into words."""

import re
from datetime import datetime, timedelta
from functools import cached_property

import msgspec

from openshop.formats.solution_json import Step
from openshop.model.instance import SECONDS_PER, Id
from openshop.model.phrases import figure

_SHORT_UNITS = {"seconds": " s", "minutes": " min", "hours": " h"}
# Control characters, and those that reorder the text around them or that XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufffe\uffff]")


class Itinerary(msgspec.Struct):
    machine: Id
    finish: int | float
    work: int | float
    travel: int | float
    wait: int | float
    steps: list[Step]


class Timetable(msgspec.Struct, dict=True):
    status: str
    makespan: int | float
    lower_bound: int | float
    gap: float
    depot: Id | None
    routes: list[Itinerary]
    name: str | None = None
    time_unit: str | None = None
    start_time: str | None = None
    warnings: list[str] = []

    def moment(self, time: float) -> datetime:
        """On the clock of `start_time`, to the second."""
        assert self.start_time and self.time_unit
        start = datetime.fromisoformat(self.start_time).replace(tzinfo=None)
        return (start + timedelta(seconds=time * SECONDS_PER[self.time_unit] + 0.5)).replace(microsecond=0)

    @cached_property
    def _within_one_day(self) -> bool:
        return self.moment(self.makespan).date() == self.moment(0).date()

    def when(self, time: float) -> str:
        if not self.start_time:
            return figure(time)
        moment = self.moment(time)
        day = "" if self._within_one_day else f"{moment:%d %b} "
        return day + moment.time().isoformat("seconds" if self.time_unit == "seconds" else "minutes")

    def length(self, time: float) -> str:
        return figure(time) + _SHORT_UNITS.get(self.time_unit or "", "")

    def proof(self) -> str:
        if self.status == "optimal":
            return "proved optimal"
        # Rounded up: this is a promise.
        return f"at most {-(-self.gap * 1e4 // 1) / 100:g} % above the optimum"


def read_timetable(solution: bytes) -> Timetable:
    return msgspec.json.decode(solution, type=Timetable)


def label(text: object, width: int = 1000) -> str:
    """A user's text on one line of at most `width` characters."""
    shown = _UNPRINTABLE.sub("\ufffd", str(text))
    return shown if len(shown) <= width else shown[: width - 1] + "…"
