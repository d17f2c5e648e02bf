"""The timeline: a row for each machine with all of its shifts, between the axis and the legend."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from openshop.exports.gantt_rows import (
    HATCHING,
    SETUP,
    TRAVEL,
    WAITING,
    Row,
    break_mark,
    late_mark,
    window_mark,
)
from openshop.exports.svg import CHARACTER, FAINT, INK, MUTED, WIDTH, element, paler, picture, text
from openshop.exports.time_axis import days, ticks
from openshop.exports.time_scale import TimeScale
from openshop.exports.timetable import Timetable, label
from openshop.exports.totals import bill_in_all, has_bill, with_machine_tip
from openshop.model.instance import Id

_TOP, _LINE = 52, 18
_ROOMY_MACHINES = 12  # more get lower rows
_NIGHT = "#eef1f4"


def gantt_svg(table: Timetable, width: int = WIDTH, start: float = 0, end: float | None = None) -> bytes:
    """`start` and `end` zoom in. The size of the text does not grow with the number of jobs."""
    return _Gantt(table, width, start, end).draw()


def _tick_labels(marks: list[tuple[float, str]], y: float) -> Iterator[str]:
    return (text(words, x, y, text_anchor="middle", fill=MUTED) for x, words in marks)


class _Gantt:
    def __init__(self, table: Timetable, width: int, start: float, end: float | None) -> None:
        self.table, self.width = table, width
        whole = table.makespan if table.makespan > 1e-100 else 1
        self.end = max(whole if end is None else min(end, whole), whole * 1e-9)
        self.start = min(start, self.end * (1 - 1e-9))
        self.names = [label(machine, 18 if width > 600 else 8) for machine in table.by_machine]
        self.left, self.right = 20 + round(CHARACTER * max(map(len, self.names), default=0)), width - 24
        self.scale = TimeScale(table, self.start, self.end, self.left, self.right)
        self.has_windows = table.is_day and any(step.window for step in table.steps())
        if len(self.names) <= _ROOMY_MACHINES:
            self.row, bar = 44, 22 if self.has_windows else 28
        else:
            self.row, bar = 32 if self.has_windows else 26, 16
        self.rows = [
            Row(table, self.scale, machine, routes, _TOP + self.row * (machine + 0.5), bar)
            for machine, routes in enumerate(table.by_machine.values())
        ]
        self.bottom = _TOP + self.row * len(self.rows)
        self.days = [(self.scale.x(time), names) for time, names in days(table, self.start, self.end)]

    def draw(self) -> bytes:
        table, summary = self.table, self.table.summary()
        heading = label(f"{table.name}: {summary}" if table.name else summary, int(self.width / 7.5))
        rows = [
            element("g", self._name(machine, name, row), *row.draw())
            for machine, name, row in zip(table.by_machine, self.names, self.rows, strict=True)
        ]
        dates = list(self._day_names())
        legend, height = self._legend(self.bottom + 38 + _LINE * bool(dates))
        parts = [element("defs", HATCHING), text(heading, 10, 20, font_weight=600, class_="heading")]
        marks = list(self._ticks())
        lines = [element("line", x1=x, x2=x, y1=_TOP, y2=self.bottom, stroke=FAINT) for x, _ in marks]
        if len(self.rows) > _ROOMY_MACHINES:  # the foot is far away
            parts.append(element("g", *_tick_labels(marks, _TOP - 5), class_="heading"))
        foot = element("g", *_tick_labels(marks, self.bottom + 16), *dates, *legend, class_="foot")
        parts += [*self._background(), *lines, *self._midnights(), *rows, *self._bound(), foot]
        # With these, a page can turn a position in the picture into a machine and a time.
        plot = {"data_plot": f"{self.left} {self.right} {_TOP} {self.row}", "data_scale": self.scale.knots()}
        return picture(summary, self.width, height, *parts, **plot)

    def _name(self, machine: Id, shown: str, row: Row) -> str:
        name = text(shown, self.left - 10, row.y + 4, text_anchor="end")
        return with_machine_tip(self.table, machine, name)

    def _background(self) -> Iterator[str]:
        for first, last in self.scale.folds:
            x = self.scale.x(first)
            box = {"x": x, "y": _TOP, "width": self.scale.x(last) - x, "height": self.bottom - _TOP}
            yield element("rect", **box, fill=_NIGHT, class_="fold")
        if (
            self.table.is_day
        ):  # windows and lateness lie between the bars, and must be told from the next row's
            lines = "".join(f"M10 {y}H{self.right}" for y in range(_TOP, self.bottom + 1, self.row))
            yield element("path", d=lines, stroke=FAINT)

    def _ticks(self) -> Iterator[tuple[float, str]]:
        scale, free = self.scale, 0.0
        room = max(70, CHARACTER * len(f"{self.end:,.0f}") + 20)
        if scale.folds and self.table.start_time:
            room = 46
        for first, last in scale.stretches:
            most = (scale.x(last) - scale.x(first)) / room
            for time, words in ticks(self.table, first, last, max(1 if scale.folds else 2, most)):
                x, half = scale.x(time), CHARACTER * len(words) / 2
                if x - half >= free or not scale.folds:
                    yield x, words
                    free = x + half + 4

    def _midnights(self) -> Iterator[str]:
        for x, _ in self.days[1:]:
            yield element("path", d=f"M{x:.1f} {_TOP}V{self.bottom}", stroke=MUTED, class_="midnight")

    def _day_names(self) -> Iterator[str]:
        """Below the axis, where they fit."""
        for number, ((left, names), (right, _)) in enumerate(pairwise([*self.days, (self.right, ())])):
            if number:
                yield element("path", d=f"M{left:.1f} {self.bottom + 22}v14", stroke=MUTED)
            for name in [name for name in names if CHARACTER * len(name) + 4 <= right - left][:1]:
                yield text(name, (left + right) / 2, self.bottom + 33, text_anchor="middle", font_weight=600)

    def _bound(self) -> Iterator[str]:
        bound = self.table.makespan_bound
        if bound is not None and self.start <= bound <= self.end:
            x, words = self.scale.x(bound), f"lower bound {self.table.length(bound)}"
            line = {"stroke": INK, "stroke_width": 1.5, "stroke_dasharray": "4 3"}
            yield element("line", x1=x, x2=x, y1=_TOP - 20, y2=self.bottom, **line)
            y = _TOP - (19 if len(self.rows) > _ROOMY_MACHINES else 9)
            if x > CHARACTER * len(words):
                yield text(words, x - 5, y, text_anchor="end")
            else:
                yield text(words, x + 5, y)

    def _legend(self, y: int) -> tuple[list[str], int]:
        """And the height of the picture."""
        table, parts, x = self.table, [], 10.0
        unit = table.time_unit if table.time_unit and not table.start_time else ""
        for words, mark in self._keys():
            if x + 26 + CHARACTER * len(words) > self.right - CHARACTER * len(unit):
                x, y = 10.0, y + _LINE
            parts += [mark(x, y), text(words, x + 26, y + 4)]
            x += 42 + CHARACTER * len(words)
        if unit:
            parts.append(text(unit, self.right, y + 4, text_anchor="end", fill=MUTED))
        if any(row.condensed for row in self.rows):
            y += _LINE
            parts.append(text("Many jobs: each column shows shares of its time.", 10, y + 6, fill=MUTED))
        for note in self._summary():
            y += _LINE
            parts.append(text(note, 10, y + 6, fill=MUTED, class_="summary"))
        return parts, y + 16

    def _keys(self) -> Iterator[tuple[str, Callable[[float, float], str]]]:
        def bar(fill: str, height: int) -> Callable[[float, float], str]:
            return lambda x, y: element("rect", x=x, y=y - height / 2, width=20, height=height, fill=fill)

        yield from (("work", bar(INK, 14)), ("travel", bar(TRAVEL, 5)), ("waiting", bar(WAITING, 10)))
        if "setup" in self.table.extra_totals:
            yield "setup", bar(SETUP, 9)
        if any(step.fixed for step in self.table.steps()):
            yield "begun", bar(paler(INK), 14)
        if any(route.breaks for route in self.table.routes):
            yield "break", lambda x, y: break_mark(x, x + 20, y, 14)
        if self.has_windows:
            yield "window", lambda x, y: window_mark(f"M{x:.0f} {y + 2}v-3h20v3m-10-3v6")
        if self.table.terms and self.table.terms["lateness"]:
            yield "late", lambda x, y: late_mark(x, x + 17, y - 2)
        if self.scale.folds:
            yield "idle time, shortened", bar(_NIGHT, 14)

    def _summary(self) -> Iterator[str]:
        if has_bill(self.table):
            yield label(bill_in_all(self.table), int((self.width - 20) / CHARACTER))
        if left_out := self.table.unassigned:
            names = ", ".join(str(one.job) for one in left_out[:200])
            yield label(f"{len(left_out):,} left out: {names}", int((self.width - 20) / CHARACTER))
