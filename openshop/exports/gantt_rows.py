"""A machine's row of the timeline. Work, travel, waiting and breaks differ in shape, not in colour alone."""

from collections.abc import Iterator

import numpy as np

from openshop.exports.svg import ALERT, CHARACTER, INK, MUTED, colour, element, ink_on, paler, text, tip
from openshop.exports.time_scale import TimeScale
from openshop.exports.timetable import Itinerary, Timetable, detail_lines, label, load_in_words
from openshop.formats.solution_json import Step
from openshop.model.numeric import Floats

TRAVEL, SETUP, WAITING = "#98a4b0", "#5b6876", "url(#openshop-waiting)"
HATCHING = element(
    "pattern",
    element("rect", width=5, height=5, fill="#fff"),
    element("rect", width=1.6, height=5, fill=INK),
    id="openshop-waiting",
    width=5,
    height=5,
    patternUnits="userSpaceOnUse",
    patternTransform="rotate(45)",
)
_PIXELS_PER_STEP = 4  # with less room than this, a row shows shares of the time in place of single steps
_SHARE_COLUMN = 8
_WINDOW_LANES = 3  # neighbours' windows often overlap
_WINDOW_WORDS = {"from": "from", "start_by": "start by", "end_by": "end by"}


def break_mark(left: float, right: float, middle: float, height: float, *children: str) -> str:
    """A hollow box, with the sign for a pause where it fits."""
    box = {"x": left, "y": middle - height / 2, "width": max(1.0, right - left), "height": height}
    sign = f"M{(left + right) / 2 - 1.7:.1f} {middle - 3:.1f}v6m3.4 0v-6" if right - left >= 9 else None
    parts = [element("rect", **box, rx=3, fill="#fff"), element("path", d=sign) if sign else ""]
    return element("g", *children, *parts, stroke=INK, stroke_width=1.2, class_="break")


def late_mark(due: float, start: float, y: float) -> str:
    """An arrow from when the work was due to its start."""
    outline = f"M{due:.1f} {y + 3:.1f}H{start:.1f}m-3 1 3-4 3 4z"
    return element("path", d=outline, stroke=ALERT, stroke_width=1.5, fill=ALERT, class_="late")


def window_mark(outline: str) -> str:
    return element("path", d=outline, stroke=MUTED, fill="none", class_="window")


class Row:
    def __init__(
        self, table: Timetable, scale: TimeScale, machine: int, routes: list[Itinerary], y: float, bar: int
    ) -> None:
        """`y` is the row's middle, and `bar` the height of its work."""
        self.table, self.scale, self.routes, self.y, self.bar = table, scale, routes, y, bar
        self.colour, self.x = colour(machine), scale.x
        self.start, self.end = scale.times[[0, -1]].tolist()
        self.shown = [
            (route, step)
            for route in routes
            for step in route.steps
            if step.end >= self.start and step.arrival <= self.end
        ]
        self.condensed = bool(len(self.shown) * _PIXELS_PER_STEP > scale.xs[-1] - scale.xs[0])

    def draw(self) -> Iterator[str]:
        if not self.routes:
            yield text("no jobs", self.x(self.start) + 6, self.y + 4, fill=MUTED)
        elif self.condensed:
            yield from self._shares()
        else:
            # Whatever lies between the bars on top of these is travel.
            yield from (self._bar(one.departure, one.finish, 5, TRAVEL) for one in self.routes if one.travel)
            for number, (route, step) in enumerate(self.shown):
                if step.setup:
                    yield self._bar(step.arrival - step.setup, step.arrival, 9, SETUP)
                if step.start > step.arrival:
                    yield self._bar(step.arrival, step.start, self.bar / 2, WAITING)
                if step.start <= self.end:
                    yield from self._step(route, step, number % _WINDOW_LANES)
            yield from self._breaks()

    def _bar(self, start: float, end: float, height: float, fill: str, *children: str) -> str:
        x = self.x(start)
        width = self.x(end) - x
        if children:  # a hair's breadth between jobs, and at least that for a job of length 0
            width = max(1, width - 0.8)
        return element("rect", *children, x=x, y=self.y - height / 2, width=width, height=height, fill=fill)

    def _step(self, route: Itinerary, step: Step, lane: int) -> Iterator[str]:
        when, left, right = self.table.when, self.x(step.start), self.x(step.end)
        words = [f"{route.step_name(step)}: {when(step.start)} to {when(step.end)}"]
        if step.window:
            words.append(
                "window " + ", ".join(f"{_WINDOW_WORDS[part]} {when(at)}" for part, at in step.window.items())
            )
            yield self._window(step, step.window, lane)
        if step.late:
            words.append(f"{self.table.length(step.late)} late")
            yield late_mark(self.x(step.start - step.late), left, self.y + self.bar / 2)
        if step.load is not None:
            words.append(f"then carries {load_in_words(step.load)}")
        words += detail_lines(step.details)
        fill = paler(self.colour) if step.fixed else self.colour
        yield self._bar(step.start, step.end, self.bar, fill, tip("; ".join(words)))
        room = int((right - left - 4) / CHARACTER)
        if room >= min(4, len(str(step.job))) > 0:
            name = route.step_name(step, place=False)
            style = {"text_anchor": "middle", "fill": ink_on(fill), "pointer_events": "none"}
            yield text(
                label(name if len(name) <= room else step.job, room), (left + right) / 2, self.y + 4, **style
            )

    def _window(self, step: Step, window: dict[str, float], lane: int) -> str:
        """A bracket over the times that the work could take up, on a stalk. An open side has no hook."""
        top = self.y - self.bar / 2
        y, opens = top - 3 - lane * self.bar / 8, window.get("from", 0)
        closes = min(window.get("start_by", np.inf) + step.end - step.start, window.get("end_by", np.inf))
        left, right = self.x(opens), self.x(closes if closes < np.inf else step.end)
        stalk = (self.x(step.start) + self.x(step.end)) / 2
        hooks = [x for x, time in ((left, opens), (right, closes)) if self.start <= time <= self.end]
        outline = f"M{left:.1f} {y:.1f}H{right:.1f}M{stalk:.1f} {y:.1f}V{top:.1f}"
        return window_mark(outline + "".join(f"M{x:.1f} {y:.1f}v2.5" for x in hooks))

    def _breaks(self) -> Iterator[str]:
        for pause in (pause for route in self.routes for pause in route.breaks):
            left, right = self.x(pause.start), self.x(pause.end)
            if right - left >= 0.5:
                words = f"Break: {self.table.when(pause.start)} to {self.table.when(pause.end)}"
                yield break_mark(left, right - 0.8, self.y, min(self.bar - 2, 18), tip(words))

    def _shares(self) -> Iterator[str]:
        left, right = self.scale.xs[[0, -1]].tolist()
        xs = np.linspace(left, right, round(right - left) // _SHARE_COLUMN + 1)
        borders = self.scale.times_at(xs)
        steps = [(step.arrival, step.start, step.end) for route in self.routes for step in route.steps]
        arrivals, starts, ends = np.array(steps, float).T
        departures, finishes = np.array([(route.departure, route.finish) for route in self.routes], float).T
        work = _covered(starts, ends, borders)
        layers = (
            (_covered(departures, finishes, borders), TRAVEL),
            (work + _covered(arrivals, starts, borders), WAITING),
            (work, self.colour),
        )
        foot = self.y + self.bar / 2
        for shares, fill in layers:
            columns = zip(shares.tolist(), xs[1:].tolist(), strict=True)
            outline = "".join(f"V{foot - self.bar * share:.1f}H{x:.1f}" for share, x in columns)
            yield element("path", d=f"M{left:g} {foot}{outline}V{foot}z", fill=fill)


def _covered(starts: Floats, ends: Floats, borders: Floats) -> Floats:
    """The share of each stretch between borders that these spans, which are in order, cover."""
    totals = np.cumsum(ends - starts)
    knots = np.column_stack((starts, ends)).ravel()
    covered = np.interp(borders, knots, np.column_stack((totals - (ends - starts), totals)).ravel())
    return np.clip(np.diff(covered) / np.maximum(np.diff(borders), 1e-300), 0, 1)
