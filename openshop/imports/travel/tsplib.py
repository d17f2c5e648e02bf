"""TSPLIB's .tsp and .atsp files, with the distance rules of Reinelt's TSPLIB 95."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from openshop.imports.options import ImportOptions
from openshop.imports.tables.numbers import whole
from openshop.imports.travel.roads import Roads, matrix_roads
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import LimitExceeded, quote
from openshop.model.numeric import Floats, is_integral

Rule = Callable[[Floats, Floats], Floats]
SIGNATURE = re.compile(r"^[ \t]*(NODE_COORD|EDGE_WEIGHT)_SECTION\b", re.MULTILINE)
_SECTION = re.compile(r"^[ \t]*([A-Z_]+_SECTION|EOF)\b:?", re.MULTILINE)
_KEYWORD = re.compile(r"^[ \t]*(?![A-Z_]+_SECTION|EOF)([A-Z_]+)[ \t]*:(.*)", re.MULTILINE)
_REMARK = re.compile(r"^[ \t]*#.*", re.MULTILINE)
_ROWS_AT_ONCE = 100
_PLANE = {"EUC_2D": "euclidean", "CEIL_2D": "euclidean", "FLOOR_2D": "euclidean", "MAN_2D": "manhattan"}
# A triangle listed by columns is the other triangle listed by rows.
_TRIANGLES: dict[str, tuple[Callable[..., Any], int]] = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (np.triu_indices, 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (np.tril_indices, -1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (np.triu_indices, 0)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (np.tril_indices, 0)),
}


def _degrees(points: Floats) -> Floats:
    """GEO writes 12° 30′ as 12.30."""
    return np.trunc(points) + (points - np.trunc(points)) * 5 / 3


def _geo(here: Floats, there: Floats) -> Floats:
    (lat, lon), (other_lat, other_lon) = (3.141592 * _degrees(points).T / 180 for points in (here, there))
    across = np.cos(lon[:, None] - other_lon)
    apart, summed = np.cos(lat[:, None] - other_lat), np.cos(lat[:, None] + other_lat)
    return np.floor(
        6378.388 * np.arccos(np.clip(((1 + across) * apart - (1 - across) * summed) / 2, -1, 1)) + 1
    )


def _nearest(metric: str) -> Rule:
    return lambda here, there: np.floor(cdist(here, there, metric) + 0.5)


_RULES: dict[str, Rule] = {
    **dict.fromkeys(("EUC_2D", "EUC_3D"), _nearest("euclidean")),
    **dict.fromkeys(("MAN_2D", "MAN_3D"), _nearest("cityblock")),
    **dict.fromkeys(("MAX_2D", "MAX_3D"), _nearest("chebyshev")),
    "CEIL_2D": lambda here, there: np.ceil(cdist(here, there)),
    "FLOOR_2D": lambda here, there: np.floor(cdist(here, there)),
    "ATT": lambda here, there: np.ceil(np.sqrt(cdist(here, there, "sqeuclidean") / 10)),
    "GEO": _geo,
}


def computed_rows(points: Floats, rule: str) -> list[Any]:
    """A few rows at a time, each in the smallest type that holds it."""
    rows: list[Any] = []
    for first in range(0, len(points), _ROWS_AT_ONCE):
        block = _RULES[rule](points[first : first + _ROWS_AT_ONCE], points)
        np.fill_diagonal(block[:, first:], 0)
        rows += list(block.astype(np.min_scalar_type(int(block.max()))))
    return rows


def read_tsplib(upload: Upload, text: str, options: ImportOptions) -> Roads:
    file = Tsplib(upload, text)
    file.choice("TYPE", ["TSP", "ATSP"], "TSP")
    if "FIXED_EDGES_SECTION" in file.sections:
        raise upload.fault("FIXED_EDGES_SECTION is not supported.")
    return file.roads(rounded=options.rounding != "false")


class Tsplib:
    """Its keywords and sections, which VRPLIB has more of."""

    def __init__(self, upload: Upload, text: str) -> None:
        text = _REMARK.sub("", text)
        _, *parts = _SECTION.split(_KEYWORD.sub("", text))  # keywords may stand after the data too
        self.upload, self.sections = upload, dict(zip(parts[::2], parts[1::2], strict=True))
        self.header = {key: (value.split() or [""])[0] for key, value in _KEYWORD.findall(text)}
        self.rule = self.choice("EDGE_WEIGHT_TYPE", [*_RULES, "EXPLICIT"])
        if not re.fullmatch("[1-9][0-9]{0,8}", size := self.header.get("DIMENSION", "")):
            raise upload.fault(f"Expected a DIMENSION, not {quote(size)}.")
        self.size = int(size)

    def roads(self, rounded: bool) -> Roads:
        name = self.upload.name
        if self.rule in _PLANE and not rounded:
            network = {"type": _PLANE[self.rule]}
            return Roads(
                name, self._locations(self._points("NODE_COORD_SECTION")), network, None, abstract=True
            )
        if self.size > limits.MATRIX_LOCATIONS:
            detail = f"{name} has {self.size:,} nodes: the limit for a matrix is {limits.MATRIX_LOCATIONS:,}."
            if self.rule in _PLANE:
                raise LimitExceeded.at("/rounding", f"{detail} Give rounding: false, which needs none.")
            raise LimitExceeded.at(self.upload.pointer, detail)
        if self.rule == "EXPLICIT":
            times = self._explicit()
            np.fill_diagonal(times, 0)
            rows = (times.astype(np.int64) if is_integral(times) else times).tolist()
            points = self._points("DISPLAY_DATA_SECTION") if "DISPLAY_DATA_SECTION" in self.sections else None
        else:
            points = self._points("NODE_COORD_SECTION")
            rows = computed_rows(points[:, 1:], self.rule)
        return matrix_roads(name, self._locations(points), rows, None, abstract=True)

    def choice(self, key: str, choices: list[str], default: str = "") -> str:
        if (value := self.header.get(key, default)) not in choices:
            raise self.upload.fault(f"Expected {key} to be one of {', '.join(choices)}, not {quote(value)}.")
        return value

    def numbers(self, section: str, count: int) -> Floats:
        words = self.sections.get(section, "").split(maxsplit=count)
        if len(words) != count:
            found = "more" if len(words) > count else f"{len(words):,}"
            raise self.upload.fault(f"Expected {count:,} numbers in {section}, but there are {found}.")
        try:
            numbers = np.array(words, float)
        except ValueError as error:
            raise self.upload.fault(
                f"{section} has something that is no number: {str(error)[-40:]}."
            ) from None
        if not (np.abs(numbers) <= limits.NUMBER).all():
            raise self.upload.fault(f"{section} has a number beyond the limit of {limits.NUMBER:.0e}.")
        return numbers

    def _points(self, section: str) -> Floats:
        """A row per node: its number, then its coordinates."""
        limits.enforce(self.size, limits.JOBS, f"nodes in {self.upload.name}", self.upload.pointer)
        return self.numbers(section, self.size * (4 if "3D" in self.rule else 3)).reshape(self.size, -1)

    def _explicit(self) -> Floats:
        layout = self.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *_TRIANGLES])
        if layout == "FULL_MATRIX":
            return self.numbers("EDGE_WEIGHT_SECTION", self.size**2).reshape(self.size, -1)
        indices, offset = _TRIANGLES[layout]
        numbers = self.numbers("EDGE_WEIGHT_SECTION", self.size * (self.size + 1 - 2 * abs(offset)) // 2)
        times = np.zeros((self.size, self.size))
        times[indices(self.size, offset)] = numbers
        return times + times.T

    def _locations(self, points: Floats | None) -> list[dict[str, Any]]:
        if points is None:
            return [{"id": number} for number in range(1, self.size + 1)]
        axes, places = ("x", "y"), points[:, 1:3]
        if self.rule == "GEO":
            on_earth = (np.abs(_degrees(places)) <= [90, 180]).all()
            axes, places = (("lat", "lon"), _degrees(places).round(6)) if on_earth else (("y", "x"), places)
        rows = zip(points[:, 0].tolist(), places.tolist(), strict=True)
        return [
            {"id": whole(number), axes[0]: whole(place[0]), axes[1]: whole(place[1])}
            for number, place in rows
        ]
