"""The timeline: a row per machine. Work, travel and waiting differ in shape, not in colour alone."""

from collections.abc import Iterator

import numpy as np

from openshop.exports.svg import CHARACTER, FAINT, INK, MUTED, WIDTH, colour, element, picture, text, tip
from openshop.exports.time_axis import ticks
from openshop.exports.timetable import Itinerary, Timetable, label
from openshop.model.numeric import Floats

_TOP, _ROW, _BAR = 52, 44, 28
_TRAVEL, _WAITING = "#98a4b0", "url(#openshop-waiting)"
_PIXELS_PER_STEP = 4  # with less room than this, a row shows shares of the time in place of single steps
_SHARE_COLUMN = 8
_HATCHING = element(
    "pattern",
    element("rect", width=5, height=5, fill="#fff"),
    element("rect", width=1.6, height=5, fill=INK),
    id="openshop-waiting",
    width=5,
    height=5,
    patternUnits="userSpaceOnUse",
    patternTransform="rotate(45)",
)


def gantt_svg(table: Timetable, width: int = WIDTH, start: float = 0, end: float | None = None) -> bytes:
    """`start` and `end` zoom in. The size of the text does not grow with the number of jobs."""
    return _Gantt(table, width, start, end).draw()


class _Gantt:
    def __init__(self, table: Timetable, width: int, start: float, end: float | None) -> None:
        self.table, self.width = table, width
        whole = table.makespan if table.makespan > 1e-100 else 1
        self.end = max(whole if end is None else min(end, whole), whole * 1e-9)
        self.start = min(start, self.end * (1 - 1e-9))
        self.names = [label(route.machine, 18 if width > 600 else 8) for route in table.routes]
        self.left, self.right = 20 + round(CHARACTER * max(map(len, self.names))), width - 24
        self.bottom = _TOP + _ROW * len(table.routes)
        self.condensed = False

    def draw(self) -> bytes:
        table = self.table
        rows = [element("g", *self._row(*pair)) for pair in enumerate(table.routes)]
        summary = f"Makespan {table.length(table.makespan)}, {table.proof()}"
        heading = label(f"{table.name}: {summary}" if table.name else summary, int(self.width / 7.5))
        parts = [element("defs", _HATCHING), text(heading, 10, 20, font_weight=600, class_="heading")]
        parts += [*self._axis(), *rows, *self._bound(), *self._legend()]
        # With this, a page can turn a position in the picture into a machine and a time.
        plot = f"{self.left} {self.right} {_TOP} {_ROW}"
        return picture(summary, self.width, self.bottom + 54 + 18 * self.condensed, *parts, data_plot=plot)

    def _x(self, time: float) -> float:
        share = (min(max(time, self.start), self.end) - self.start) / (self.end - self.start)
        return self.left + share * (self.right - self.left)

    def _axis(self) -> Iterator[str]:
        room = max(70, CHARACTER * len(f"{self.end:,.0f}") + 20)
        for time, words in ticks(self.table, self.start, self.end, max(2, (self.right - self.left) / room)):
            x = self._x(time)
            yield element("line", x1=x, x2=x, y1=_TOP, y2=self.bottom, stroke=FAINT)
            yield text(words, x, self.bottom + 16, text_anchor="middle", fill=MUTED)

    def _bound(self) -> Iterator[str]:
        bound = self.table.lower_bound
        if self.start <= bound <= self.end:
            x, words = self._x(bound), f"lower bound {self.table.length(bound)}"
            line = {"stroke": INK, "stroke_width": 1.5, "stroke_dasharray": "4 3"}
            yield element("line", x1=x, x2=x, y1=_TOP - 20, y2=self.bottom, **line)
            if x > CHARACTER * len(words):
                yield text(words, x - 5, _TOP - 9, text_anchor="end")
            else:
                yield text(words, x + 5, _TOP - 9)

    def _legend(self) -> Iterator[str]:
        y = self.bottom + 38
        for x, words, fill, height in (
            (10, "work", INK, 14),
            (80, "travel", _TRAVEL, 5),
            (155, "waiting", _WAITING, 10),
        ):
            yield element("rect", x=x, y=y - height / 2, width=20, height=height, fill=fill)
            yield text(words, x + 26, y + 4)
        if self.table.time_unit and not self.table.start_time:
            yield text(self.table.time_unit, self.right, y + 4, text_anchor="end", fill=MUTED)
        if self.condensed:
            yield text("Many jobs: each column shows shares of its time.", 10, y + 24, fill=MUTED)

    def _row(self, machine: int, route: Itinerary) -> Iterator[str]:
        middle = _TOP + _ROW * (machine + 0.5)
        yield text(self.names[machine], self.left - 10, middle + 4, text_anchor="end")
        shown = [
            k for k, step in enumerate(route.steps) if step.end >= self.start and step.arrival <= self.end
        ]
        if len(shown) * _PIXELS_PER_STEP > self.right - self.left:
            self.condensed = True
            yield from self._shares(route, middle, colour(machine))
            return

        def bar(start: float, end: float, height: int, fill: str, *children: str) -> str:
            x = self._x(start)
            width = self._x(end) - x
            if children:  # a hair's breadth between jobs, and at least that for a job of length 0
                width = max(1, width - 0.8)
            return element(
                "rect", *children, x=x, y=middle - height / 2, width=width, height=height, fill=fill
            )

        # Whatever lies between the bars on top of this one is travel.
        if route.travel:
            yield bar(0, route.finish, 5, _TRAVEL)
        when = self.table.when
        for step in (route.steps[k] for k in shown):
            if step.start > step.arrival:
                yield bar(step.arrival, step.start, 14, _WAITING)
            if step.start <= self.end:
                place = "" if step.location in (None, step.job) else f" at {step.location}"
                words = f"{step.job}{place}: {when(step.start)} to {when(step.end)}"
                yield bar(step.start, step.end, _BAR, colour(machine), tip(words))
                yield from self._job_name(step.job, step.start, step.end, middle, machine)

    def _job_name(self, job: object, start: float, end: float, middle: float, machine: int) -> Iterator[str]:
        room = int((self._x(end) - self._x(start) - 4) / CHARACTER)
        if room >= min(4, len(str(job))) > 0:
            x, ink = (self._x(start) + self._x(end)) / 2, "#fff" if machine % 7 in (0, 1, 6) else "#000"
            yield text(label(job, room), x, middle + 4, text_anchor="middle", fill=ink, pointer_events="none")

    def _shares(self, route: Itinerary, middle: float, work_colour: str) -> Iterator[str]:
        borders = np.linspace(self.start, self.end, (self.right - self.left) // _SHARE_COLUMN + 1)
        times = np.array([(step.arrival, step.start, step.end) for step in route.steps], float).T
        work = _covered(times[1], times[2], borders)
        away = _covered(np.zeros(1), np.array([route.finish], float), borders)
        layers = (
            (away, _TRAVEL),
            (work + _covered(times[0], times[1], borders), _WAITING),
            (work, work_colour),
        )
        foot = middle + _BAR / 2
        for shares, fill in layers:
            columns = zip(shares.tolist(), borders[1:].tolist(), strict=True)
            outline = "".join(f"V{foot - _BAR * share:.1f}H{self._x(time):.1f}" for share, time in columns)
            yield element("path", d=f"M{self.left} {foot}{outline}V{foot}z", fill=fill)


def _covered(starts: Floats, ends: Floats, borders: Floats) -> Floats:
    """The share of each stretch between borders that these spans, which are in order, cover."""
    totals = np.cumsum(ends - starts)
    knots = np.column_stack((starts, ends)).ravel()
    covered = np.interp(borders, knots, np.column_stack((totals - (ends - starts), totals)).ravel())
    return np.clip(np.diff(covered) / np.diff(borders), 0, 1)
