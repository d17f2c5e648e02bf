"""The map: each route with its direction, the sites, the homes and the jobs left out."""

from collections.abc import Iterator

import numpy as np

from openshop.exports.layout import flattened, positions
from openshop.exports.streets import Shapes, street_lines
from openshop.exports.svg import (
    ALERT,
    CHARACTER,
    FAINT,
    INK,
    MUTED,
    WIDTH,
    colour,
    element,
    picture,
    text,
    tip,
)
from openshop.exports.timetable import Timetable, detail_lines, label
from openshop.exports.totals import bill_in_all, has_bill, with_machine_tip
from openshop.exports.tracks import Track, Tracks, tracks_of
from openshop.model.instance import Graph, Instance
from openshop.model.numeric import Floats

_MARGIN = 36
_POINTS = 16_000  # in all lines together
_STREETS = 8_000
_STREET_BENDS = 12
_MARKED_SITES = 1_200
_NAMED_SITES = 60
_NAMES_SHARE = 0.15  # of the picture: more names than cover this would hide the routes
_ARROWS = 10  # per machine, at most
_FEW_ROUTES = 7
_HALO = {"stroke": "#fff", "stroke_width": 3, "paint_order": "stroke", "stroke_linejoin": "round"}
# Machines often share a tour, so each line leaves the ones below it visible.
_DASHES = (None, "9 6", "2 6", "12 5 2 5", "5 9")
_DEPOT = element("path", d="M-9 8V-2L0-11 9-2V8z", fill=INK, stroke="#fff", stroke_width=2)
_HOME = element("path", d="M-5.5 5V-1L0-6.5 5.5-1V5z", fill="#fff", stroke=INK, stroke_width=1.6)
_LEFT_OUT = element("path", d="M-5-5 5 5M-5 5 5-5", stroke=ALERT, stroke_width=2.5, class_="left-out")


def map_svg(instance: Instance, table: Timetable, width: int = WIDTH, shapes: Shapes | None = None) -> bytes:
    """The size of the text does not grow with the number of jobs."""
    if tracks := tracks_of(instance, table):
        return _Map(instance, table, tracks, width, shapes).draw()
    words = "No travel: there is nothing to map."
    return picture(words, width, 60, text(words, width / 2, 34, text_anchor="middle", fill=MUTED))


class _Map:
    def __init__(
        self, instance: Instance, table: Timetable, tracks: Tracks, width: int, shapes: Shapes | None
    ) -> None:
        self.instance, self.table, self.tracks, self.width = instance, table, tracks, width
        points, self.to_scale = positions(instance, tracks)
        self.on_globe = tracks.placed_by(instance.latlon)
        if self.on_globe:
            lines = [flattened(line, instance, tracks) for line in street_lines(instance, tracks, shapes)]
        else:
            lines = [points[track.line] for track in tracks.driven]
        used = np.vstack((points[tracks.places()], *lines))
        used = used[~np.isnan(used[:, 0])]
        self.machines = len(table.by_machine)
        # Many crews share out the jobs, not a tour: dashes and most arrows would only be clutter.
        self.crowded = table.is_day and len(tracks.driven) > _FEW_ROUTES
        low, high = used.min(axis=0), used.max(axis=0)
        room = np.array([width, max(0.6 * width, min(width, 440))]) - 2 * _MARGIN
        scale = float((room / np.maximum(high - low, 1e-100)).min())
        self.height = round(max(120, (high - low)[1] * scale) + 2 * _MARGIN)
        self._middle, self._scale = (low + high) / 2, scale
        self.points, self.lines = self._in_pixels(points), list(map(self._in_pixels, lines))

    def _in_pixels(self, points: Floats) -> Floats:
        return (points - self._middle) * [self._scale, -self._scale] + [self.width / 2, self.height / 2]

    def draw(self) -> bytes:
        shapes: list[list[str]] = [[] for _ in range(self.machines)]
        for track, line in zip(self.tracks.driven, self.lines, strict=True):
            shapes[track.machine] += self._route(track, line)
        routes = [element("g", *own, class_="route", data_machine=k) for k, own in enumerate(shapes)]
        scene = element("g", *self._streets(), *routes, *self._sites(), class_="scene")
        legend, height = self._legend()
        backing = element("rect", y=self.height, width=self.width, height=height - self.height, fill="#fff")
        title = f"The routes from depot {self.table.depot}" if self.tracks.depot >= 0 else "The routes"
        return picture(title, self.width, height, scene, backing, *legend)

    def _streets(self) -> Iterator[str]:
        graph = self.instance.network
        if isinstance(graph, Graph) and self.to_scale:
            ends = np.hstack((self.points[graph.tails], self.points[graph.heads]))
            frame = np.array([self.width, self.height] * 2)
            edges = np.flatnonzero((np.abs(ends - frame / 2) < frame * 0.6).all(axis=1))
            if 0 < len(edges) <= _STREETS:
                outline = "".join(_outline(self._street(graph, edge, ends[edge])) for edge in edges.tolist())
                yield element("path", d=outline, stroke=FAINT, stroke_width=1.5, fill="none")

    def _street(self, graph: Graph, edge: int, ends: Floats) -> Floats:
        if not (self.on_globe and graph.bends and len(bends := graph.bends.of(edge))):
            return ends.reshape(2, 2)
        pixels = self._in_pixels(flattened(bends, self.instance, self.tracks))
        return np.vstack((ends[:2], _thinned(pixels, _STREET_BENDS), ends[2:]))

    def _stroke(self, machine: int) -> dict[str, object]:
        if self.crowded:
            return {"stroke": colour(machine), "stroke_width": 1.6}
        bold = 1 if len(self.tracks.sites) <= 150 else 0.6
        return {
            "stroke": colour(machine),
            "stroke_width": bold * (2.4 if machine else 5.0),
            "stroke_opacity": None if machine else 0.6,
            "stroke_dasharray": _DASHES[machine and 1 + (machine - 1) % (len(_DASHES) - 1)],
        }

    def _route(self, track: Track, line: Floats) -> Iterator[str]:
        machine = track.machine
        line = _thinned(line[~np.isnan(line[:, 0])], max(8, _POINTS // len(self.tracks.driven)))
        if len(line) < 2:
            return
        outline = _outline(line)
        name = tip(self.table.route_name(track.route))
        yield element("path", name, d=outline, fill="none", stroke_linejoin="round", **self._stroke(machine))

        # An arrow is on the longest leg of a part of the route. The machines take turns, or stand in line.
        legs = np.diff(line, axis=0)
        lengths, machines = np.hypot(*legs.T), self.machines
        parts = np.array_split(
            np.arange(len(legs)), 1 if self.crowded else min(_ARROWS * machines, len(legs))
        )
        taking_turns = len(parts) >= 6 * machines
        for part in parts[machine::machines] if taking_turns else parts:
            leg = part[lengths[part].argmax()]
            along = 0.5 if taking_turns or self.crowded else 0.15 + 0.35 * (machine + 0.5) / machines
            turn = f"rotate({np.degrees(np.arctan2(legs[leg, 1], legs[leg, 0])):.0f})"
            arrow = element(
                "path", d="M8 0-6 6-3 0-6-6z", fill=colour(machine), stroke="#fff", transform=turn
            )
            yield _pinned(line[leg] + along * legs[leg], arrow)

    def _sites(self) -> Iterator[str]:
        sites, homes, left_out = self.tracks.sites, self.tracks.homes, self.tracks.left_out
        special = list(dict.fromkeys([*homes, *list(left_out)[:_MARKED_SITES]]))
        others = np.setdiff1d(sites, special).tolist() if len(sites) <= _MARKED_SITES else []
        radius = 5 if len(sites) <= _NAMED_SITES else 3.2 if len(sites) <= 200 else 2.2
        dots: Floats | list[Floats]
        dots = self.points[[*special[len(homes) :], *others]] if len(sites) <= _NAMED_SITES else []
        taken = [(x - 6, y - 6, 12.0) for x, y in dots]
        dot = element("circle", r=radius, fill="#fff", stroke=INK, stroke_width=radius / 3)
        marks, all_named, described = [], self._names_fit(), self._described_jobs()
        for site in [*special, *others]:
            id_, is_depot = self.instance.location_ids[site], site == self.tracks.depot
            name = self._name(label(id_, 24), self.points[site], taken) if is_depot or all_named else ""
            words = [f"Depot {id_}" if is_depot else str(id_)]
            words += described.get(str(id_), [])[:5]
            words += (f"Left out: {one.detail}" for one in left_out.get(site, [])[:5])
            shape = _DEPOT if is_depot else _HOME if site in homes else dot
            parts = (tip(". ".join(words)), shape, _LEFT_OUT if site in left_out else "", name)
            marks.append(_pinned(self.points[site], *parts, class_="site", data_location=id_))
        return reversed(marks)

    def _described_jobs(self) -> dict[str, list[str]]:
        """By location: each job that has details, with those."""
        described: dict[str, list[str]] = {}
        for step in {step.job: step for step in self.table.steps() if step.details}.values():
            words = f"{step.job}: {'; '.join(detail_lines(step.details))}"
            described.setdefault(str(step.location), []).append(words)
        return described

    def _names_fit(self) -> bool:
        if len(self.tracks.sites) > _NAMED_SITES:
            return False
        characters = sum(len(label(self.instance.location_ids[site], 24)) for site in self.tracks.sites)
        return 12 * CHARACTER * characters <= _NAMES_SHARE * self.width * self.height

    def _name(self, words: str, point: Floats, taken: list[tuple[float, float, float]]) -> str:
        """Beside the point, on the first side that is free. `taken` has the left, top and width of boxes."""
        width = CHARACTER * len(words)
        for across, down in ((9, -19), (-9, -19), (9, 7), (-9, 7)):
            left, top = point[0] + across - (width if across < 0 else 0), point[1] + down
            clear = all(left > x + w or x > left + width or abs(top - y) > 12 for x, y, w in taken)
            if clear and 0 <= left <= self.width - width:
                taken.append((left, top, width))
                return text(words, across, down + 10, text_anchor="end" if across < 0 else "start", **_HALO)
        return ""

    def _legend(self) -> tuple[list[str], int]:
        parts, x, y = [], 10.0, self.height + 16
        for name, mark in self._keys():
            if x + 40 + CHARACTER * len(name) > self.width:
                x, y = 10.0, y + 20
            parts += [element("g", mark, transform=f"translate({x + 14:.0f} {y})"), text(name, x + 34, y + 4)]
            x += 54 + CHARACTER * len(name)
        if not self.to_scale:
            y += 20
            parts.append(text("A sketch from the travel times, not to scale.", 10, y + 4, fill=MUTED))
        if has_bill(self.table):
            y += 20
            words = label(bill_in_all(self.table), int((self.width - 20) / CHARACTER))
            parts.append(text(words, 10, y + 4, fill=MUTED))
        return parts, y + 16

    def _keys(self) -> Iterator[tuple[str, str]]:
        for machine, (name, routes) in enumerate(self.table.by_machine.items()):
            if routes:
                line = element("path", d="M-14 0h28", **self._stroke(machine))
                yield label(name, 18), with_machine_tip(self.table, name, line)
        if set(self.tracks.homes) - {self.tracks.depot}:
            yield "start or end", _HOME
        if self.tracks.left_out:
            yield "left out", _LEFT_OUT


def _outline(line: Floats) -> str:
    return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in line.tolist())


def _pinned(point: Floats, *children: str, **attributes: object) -> str:
    """The inner group lets a page that zooms the map keep the mark's size."""
    place = f"translate({point[0]:.1f} {point[1]:.1f})"
    return element("g", element("g", *children, class_="pin"), transform=place, **attributes)


def _thinned(line: Floats, most: int) -> Floats:
    """Without the points that are in the same cell as the one before, on a grid that leaves few enough."""
    for cell in (0.1, 0.5, 1, 2, 4, 8, 16):
        cells = np.floor(line / cell)
        kept = line[np.append(True, (cells[1:] != cells[:-1]).any(axis=1))]
        if len(kept) <= most:
            return kept
    return kept[np.linspace(0, len(kept) - 1, most).astype(int)]
