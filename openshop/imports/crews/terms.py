"""What a crew costs, how much it may do on one route, and its pace."""

from typing import Any

from openshop.imports.crews.crew_table import Crew, CrewTable
from openshop.imports.options import KILOMETRES_PER, ask
from openshop.imports.tables.headings import UNIT_OF
from openshop.imports.tables.numbers import converted, is_number
from openshop.imports.tables.source import Source
from openshop.imports.tables.table import Column
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

Json = dict[str, Any]
RATES = ("fixed_cost", "hourly_rate", "distance_rate", "overtime_rate")
_IN_HEADING = "If that is wrong, put the unit in its heading."
_LARGEST_FACTOR = 5  # a larger number is a percentage, or a rate


class Terms:
    def __init__(self, crews: CrewTable, speed_kmh: float | None) -> None:
        """`speed_kmh` is the one at which the network's times are reckoned, if any is."""
        self.crews, self.found, self.numbers, self._speed_kmh = crews, crews.found, crews.numbers, speed_kmh
        if not speed_kmh:
            self.found.leave_out(
                self.found.having("speed"), "the travel times do not come from a speed", cure=""
            )

    def of(self, crew: Crew) -> Json:
        terms: Json = {}
        for role, field, read in (
            ("max_jobs", "max_steps", self._count),
            ("max_duration", "max_duration", self._time),
            ("max_travel", "max_travel", self._time),
            ("max_distance", "max_distance", self._kilometres),
            ("work_factor", "work_factor", self._factor),
            ("pace", "work_factor", self._slowness),
            ("travel_factor", "travel_factor", self._factor),
            ("speed", "travel_factor", self._slowness_on_the_road),
        ):
            for source in self.crews.filled(crew, role):
                terms[field] = converted(read(source), terms.get(field, 1))
        costs = self._costs(crew)
        return terms | {"costs": costs} if costs else terms

    def _costs(self, crew: Crew) -> Json:
        costs: Json = {}
        for source in self.crews.filled(crew, "fixed_cost"):
            costs["fixed"] = self._amount(source)
        for source in self.crews.filled(crew, "hourly_rate"):
            costs["per_time"] = self._per_time(source)
        for source in self.crews.filled(crew, "distance_rate"):
            costs["per_distance"] = converted(self._amount(source), 1 / _kilometres_per(source.column))
        for source in self.crews.filled(crew, "overtime_rate"):
            costs["per_overtime"] = self._surcharge(source, costs.get("per_time", 0))
        return costs

    def _surcharge(self, source: Source, usual: float) -> float:
        """An instance prices overtime on top of the usual rate. A table has the whole rate, or a factor."""
        amount = self._amount(source)
        if usual and ("%" in source.text + source.column.key or 1 <= amount <= 3 < self._hourly(usual)):
            factor = self._factor(source)
            self.found.doubt_guess([source.column], "read as a multiple of the hourly rate", cure="")
            return converted(usual, factor - 1 if factor >= 1 else factor)
        rate = self._per_time(source)
        if rate < usual:
            self.found.doubt(
                [source.column], "read as a surcharge, since it is below the hourly rate", cure=""
            )
            return rate
        return float(f"{rate - usual:.12g}")

    def _hourly(self, per_time: float) -> float:
        return per_time * 3600 / SECONDS_PER[self.numbers.unit or "hours"]

    def _amount(self, source: Source) -> float:
        return self.numbers.amount(source.row, source.column) or 0

    def _count(self, source: Source) -> float:
        if not isinstance(count := self._amount(source), int):
            raise source.misread(f"Expected a whole number, not {quote(source.text)}.")
        return count

    def _per_time(self, source: Source) -> float:
        if not (unit := self.numbers.unit):
            raise ask("time_unit", f"{source}: A rate needs the unit of the durations.")
        heading = source.column.heading.in_full
        own = next((UNIT_OF[word] for word in heading.words if UNIT_OF.get(word) in SECONDS_PER), "hours")
        if heading.has("unit"):  # as in CostPerUnitTime
            own = unit
        elif own == "hours" and not heading.has("hourly", "overtime"):
            self.found.doubt_guess([source.column], "read as a rate for an hour", _IN_HEADING)
        return converted(self._amount(source), SECONDS_PER[unit] / SECONDS_PER[own])

    def _time(self, source: Source) -> float:
        column, cell = source.column, source.row.at(source.column.position)
        unit = column.unit
        if is_number(cell) and not (unit or hasattr(cell, "unit")) and self.numbers.unit:
            unit = "hours" if self.found.values[column].typical <= 24 else self.numbers.unit
            self.found.doubt([column], f"read in {unit}", _IN_HEADING)
        self.found.reading.units[column] = unit
        column = column._replace(heading=column.heading._replace(unit=unit, clock="h:mm"))
        return self.numbers.time(source.row, column) or 0

    def _kilometres(self, source: Source) -> float:
        if not _length_unit(source.column) and not self.found.options.speed:
            self.found.doubt([source.column], "read in kilometres", _IN_HEADING)
        return converted(self._amount(source), _kilometres_per(source.column))

    def _factor(self, source: Source) -> float:
        """Of 1.2, 120 or 120 %."""
        amount = self._amount(source)
        if not amount:
            raise source.misread(f"Expected a number above 0, not {quote(source.text)}.")
        return converted(amount, 0.01 if amount > _LARGEST_FACTOR or "%" in source.text else 1)

    def _slowness(self, source: Source) -> float:
        what = "read so that 1.25 or 125 % works a quarter faster"
        self.found.doubt_guess(
            [source.column], what, "If it takes a quarter longer, give it the role work_factor."
        )
        return 1 / self._factor(source)

    def _slowness_on_the_road(self, source: Source) -> float:
        return (self._speed_kmh or 1) / _speed(self.crews, source)


def top_speed(crews: CrewTable) -> float | None:
    """In km/h, where the table has speeds."""
    return max(
        (_speed(crews, source) for crew in crews.crews for source in crews.filled(crew, "speed")),
        default=None,
    )


def _speed(crews: CrewTable, source: Source) -> float:
    if not (speed := crews.numbers.amount(source.row, source.column)):
        raise source.misread(f"Expected a speed above 0, not {quote(source.text)}.")
    return converted(speed, KILOMETRES_PER["miles"] if "mph" in source.column.key.lower() else 1)


def _length_unit(column: Column) -> str | None:
    units = {"mile": "miles", "m": "metres"} | UNIT_OF
    return next(
        (units[word] for word in column.heading.in_full.words if units.get(word) in KILOMETRES_PER), None
    )


def _kilometres_per(column: Column) -> float:
    return KILOMETRES_PER[_length_unit(column) or "kilometres"]
