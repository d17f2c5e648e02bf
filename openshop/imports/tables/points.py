"""Coordinates in a table: which columns have them, and what their cells say."""

import re
from collections.abc import Callable

from marshmallow import ValidationError

from openshop.formats.instance_schema import LocationSchema
from openshop.imports.options import ask
from openshop.imports.roles import POINT_ROLES
from openshop.imports.tables.headings import means, words_of
from openshop.imports.tables.numbers import Numbers, is_blank, whole
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Cell, Column, Row, Table, listed, text_of
from openshop.imports.tables.values import Values
from openshop.model.errors import quote

Point = dict[str, float]  # lat and lon, x and y, both or neither
AXES = POINT_ROLES[:4]

_FIELDS = LocationSchema().fields
_LONGEST = 60
_DEGREES = re.compile(r"""([\d.,]+)\s*°?\s*(?:([\d.,]+)\s*['′’]\s*)?(?:([\d.,]+)\s*(?:["″”]|'')\s*)?""")
_NUMBER = r"[-+−]?\d+(?:\.\d+)?"
_WKT = re.compile(
    rf"(?:SRID=\d+;)?(?:MULTI)?POINT\s*Z?\s*\(+\s*({_NUMBER})\s+({_NUMBER})(?:\s+{_NUMBER})?\s*\)+", re.I
)
_LINK = re.compile(rf"(?:geo:|https?://\S*?(?:@|[?&](?:q|query|ll)=))({_NUMBER})(?:,|%2C)({_NUMBER})\S*")
_FINE = r"[-+−]?\d{1,3}\.\d{3,}"
_KML = re.compile(rf"({_FINE}),({_FINE}),{_NUMBER}")
_LABELLED = [
    re.compile(rf"(?:{name})[\"':= ]+({_FINE})", re.I) for name in ("lat|latitude", "lng|lon|long|longitude")
]
_AFTER_AN_ADDRESS = re.compile(rf".+[(\[]({_FINE}),\s*({_FINE})[)\]]")
_PAIRS = (
    re.compile(rf"({_NUMBER})°?(?:\s*[,;/|]\s*|\s+)({_NUMBER})°?"),
    re.compile(r"([-+−]?\d+,\d+)°?(?:\s*[;/|]\s*|,?\s+)([-+−]?\d+,\d+)°?"),
)
_SIDES = (
    re.compile(r"(\d[^NSEW]*[NS])[\s,;/]*(\d[^NSEW]*[EW])"),
    re.compile(r"([NS]\s*\d[^NSEW]*?)[\s,;/]*([EW]\s*\d[^NSEW]*)"),
)


def find_two_places(found: Roles, second: list[Column], prefix: str) -> None:
    """A row may have a second place, whose coordinates are among the `second` columns."""
    located = [
        column
        for column in found.table.columns
        if column.heading.has("latitude", "x") or _has_points(column, found.values[column])
    ]
    if not 0 < len(set(located) & set(second)) < len(located):
        second = []
    find_axes(found, [column for column in found.table.columns if column not in second])
    find_axes(found, second, prefix)


def find_axes(found: Roles, among: list[Column], prefix: str = "") -> None:
    """Gives roles to the columns with coordinates. Those of a row's second place have the `prefix`."""
    table, values, report = found.table, found.values, found.report
    roles = {
        column: role.removeprefix(prefix)
        for column, role in found.roles.items()
        if role.startswith(prefix) and role.removeprefix(prefix) in POINT_ROLES
    }

    def free() -> list[Column]:
        return [column for column in among if column not in roles and column not in found.roles]

    for axis in AXES:
        named = [
            column for column in free() if column.heading.is_(axis) and not _is_work(column, table, values)
        ]
        if named[1:] and axis not in roles.values():
            example = f"{axis}=#{named[0].position + 1}"
            raise ask(
                "columns", f"{table.name}: Which of {listed(named)} is {axis}? For the first, {example}."
            )
        if named and axis not in roles.values():
            roles[named[0]] = axis

    def pair(axes: dict[str, str], fits: Callable[[Column], bool]) -> None:
        """Only where both are found, since either word alone may mean something else."""
        candidates = {
            axis: [column for column, role in roles.items() if role == axis]
            or [column for column in free() if column.heading.has(concept) and fits(column)]
            for axis, concept in axes.items()
        }
        if all(candidates.values()) and len({columns[0] for columns in candidates.values()}) == 2:
            roles.update({columns[0]: axis for axis, columns in candidates.items()})

    def degrees(column: Column) -> bool:
        sure = any(
            word.startswith(("latitud", "longitud", "широт", "долгот")) for word in column.heading.words
        )
        return not column.heading.unit and (sure or not values[column] or values[column].are_degrees(180, 1))

    def on_a_plane(column: Column) -> bool:
        heading, own = column.heading, values[column]
        sure = heading.has("point") or any(
            len(word) > 5 for word in heading.words if means(word, "east", "north")
        )
        lettered = heading.has("x", "y") and heading.has("site", "home", "from", "until", "pickup", "dropoff")
        large = own.numeric and (own.typical >= 10_000 or own.are_degrees(180, 3))
        wanted = report.options.speed and own.numeric and not heading.has("crew")
        return heading.unit in (None, "metres", "kilometres") and bool(sure or lettered or large or wanted)

    pair({"lat": "latitude", "lon": "longitude"}, degrees)
    if "lat" not in roles.values():
        pair({"x": "east", "y": "north"}, on_a_plane)
    if not roles:
        _by_values(found, {column: values[column] for column in free()}, roles)
    _degrees_in_the_plane(found, roles)
    found.roles.update({column: prefix + role for column, role in roles.items()})
    _refuse_halves(table, roles, prefix)


def _is_work(column: Column, table: Table, values: dict[Column, Values]) -> bool:
    """As of a crew called "Long", where there is no latitude."""
    alone = not any(other.heading.has("latitude") for other in table.columns)
    return column.heading.words == ("long",) and alone and values[column].round_minutes


def _by_values(found: Roles, values: dict[Column, Values], roles: dict[Column, str]) -> None:
    for column, own in values.items():
        if _has_points(column, own):
            roles[column] = "point"
            return
    fine = [column for column, own in values.items() if own.are_degrees(180, 4) and not column.heading.unit]
    if len(fine) != 2:  # coarser ones must lie close together, and be too large for hours
        decimals = 2 if found.options.speed_kmh else 3
        near = [column for column, own in values.items() if own.are_degrees(180, decimals) and own.spread < 2]
        large = any(abs(values[column].typical) > 24 for column in near)
        fine = [column for column in near if large and not column.heading.unit]
    if len(fine) == 2:
        first, second = fine
        if (
            first.heading.has("longitude")
            or second.heading.has("latitude")
            or abs(values[first].typical) > 90
        ):
            first, second = second, first
        roles.update({first: "lat", second: "lon"})
        found.doubt([first, second], "taken for latitude and longitude, by their values")


def _has_points(column: Column, values: Values) -> bool:
    if column.heading.has("point", "latitude"):
        return values.share(_halves) >= 0.5 or (not values and column.heading.is_("point"))
    decimals = 2 if column.heading.has("site", "location") else 3
    return values.share(lambda text: _halves(text) and _is_fine(text, decimals)) >= 0.5


def _refuse_halves(table: Table, roles: dict[Column, str], prefix: str) -> None:
    for column, role in roles.items():
        other = {"lat": "lon", "lon": "lat", "x": "y", "y": "x"}.get(role)
        if other and other not in roles.values():
            detail = f"Column {column} is {prefix}{role}, but which is {prefix}{other}?"
            raise ask("columns", f"{table.name}: {detail}")


def _degrees_in_the_plane(found: Roles, roles: dict[Column, str]) -> None:
    """GIS programs call longitude X and latitude Y."""
    plane = {
        role: column for column, role in roles.items() if role in ("x", "y") and column not in found.given
    }
    if len(plane) < 2 or "lat" in roles.values() or found.options.speed:
        return
    east, north = found.values[plane["x"]], found.values[plane["y"]]
    decimals = 2 if found.options.speed_kmh else 4
    close = found.options.speed_kmh or max(east.spread, north.spread) < 3
    if close and east.are_degrees(180, decimals) and north.are_degrees(90, decimals):
        roles.update({plane["x"]: "lon", plane["y"]: "lat"})
        found.doubt([plane["x"]], f"taken for longitude, and {plane['y']} for latitude")


def _is_fine(text: str, decimals: int) -> bool:
    marked = _WKT.fullmatch(text) or _LINK.fullmatch(text) or "°" in text
    return bool(marked or len(re.findall(rf"[.,]\d{{{decimals}}}", text)) >= 2)


def _halves(text: str) -> tuple[str, str, str | None] | None:
    """Two coordinates from one cell, and which is first where the cell says so."""
    if len(text) > 300:
        return None
    if found := _WKT.fullmatch(text) or _KML.fullmatch(text):
        return found[1], found[2], "lon"
    lat, lon = (pattern.search(text) for pattern in _LABELLED)
    if lat and lon:
        return lat[1], lon[1], "lat"
    for pattern in (_LINK, *_SIDES, _AFTER_AN_ADDRESS):
        if found := pattern.fullmatch(text):
            return found[1], found[2], "lat"
    for pattern in _PAIRS:
        if (found := pattern.fullmatch(text.strip("()[] "))) and not re.fullmatch(r"\d+,\d+", text):
            return found[1], found[2], None
    return None


def typed_point(text: str, on_globe: bool) -> Point:
    """Of two plain numbers in an option. Empty for anything else."""
    found = _PAIRS[0].fullmatch(text.replace("−", "-"))
    axes = AXES[:2] if on_globe else AXES[2:]
    return dict(zip(axes, (whole(float(half)) for half in found.groups()), strict=True)) if found else {}


def numbers_in(found: Roles, unit: str | None, *roles: str) -> Numbers:
    """The columns with coordinates or with these `roles` may show the table's decimal mark."""
    columns = [column for column, role in found.roles.items() if role in roles or role.endswith(AXES)]
    cells = (row.at(column.position) for row in found.rows for column in columns)
    return Numbers(found.table, cells, found.options, unit, "time_unit")


class Points:
    def __init__(self, numbers: Numbers, found: Roles, prefix: str = "") -> None:
        self.numbers, self.table = numbers, numbers.table
        self.columns = {role: column for role in POINT_ROLES if (column := found.one(prefix + role))}
        self._pair_axes = self._axes_of_pairs(found) if "point" in self.columns else ("lat", "lon")

    def of(self, row: Row) -> Point:
        point = {}
        for pair in (AXES[:2], AXES[2:]):
            cells = [row.at(self.columns[axis].position) for axis in pair if axis in self.columns]
            if not all(map(is_blank, cells)):
                for axis, cell in zip(pair, cells, strict=True):
                    point[axis] = self._coordinate(row, self.columns[axis], axis, cell)
        if (column := self.columns.get("point")) and not is_blank(cell := row.at(column.position)):
            if not (halves := _halves(text_of(cell))):
                raise self.table.misread(row, column, f"Expected two coordinates, not {quote(cell)}.")
            axes = self._pair_axes
            if halves[2] and "lat" in axes:
                axes = ("lat", "lon") if halves[2] == "lat" else ("lon", "lat")
            own = {
                axis: self._coordinate(row, column, axis, half)
                for axis, half in zip(axes, halves[:2], strict=True)
            }
            point |= {axis: own[axis] for axis in AXES if axis in own}
        return point

    def _axes_of_pairs(self, found: Roles) -> tuple[str, str]:
        column = self.columns["point"]
        texts = found.values[column].texts
        pairs = [halves for text in texts if (halves := _halves(text))]
        sizes = [[_size(half) for half in halves[:2]] for halves in pairs]
        words = words_of(column.heading.text)
        if any(max(size) > 360 for size in sizes) or (found.options.speed and not found.options.speed_kmh):
            return "x", "y"
        order = [
            word
            for word in words
            if means(word, "latitude", "longitude") or word[:3] in ("lat", "lon", "lng")
        ]
        if order:
            return ("lat", "lon") if means(order[0], "latitude") or order[0][:3] == "lat" else ("lon", "lat")
        if any(first > 90 for first, _ in sizes):
            return "lon", "lat"
        if any(text.startswith("[") for text in texts) or {"xy", "x"} & set(words):
            found.doubt([column], "read as longitude, then latitude", cure="")
            return "lon", "lat"
        return "lat", "lon"

    def _coordinate(self, row: Row, column: Column, axis: str, cell: Cell) -> float:
        if axis in ("x", "y"):
            value = self.numbers.number(row, column, cell, grouped=column is not self.columns.get("point"))
        else:
            value = self._degrees(row, column, "NS" if axis == "lat" else "EW", cell)
        try:
            return whole(_FIELDS[axis].deserialize(value))
        except ValidationError as error:
            raise self.table.fault(row, column, " ".join(error.messages)) from None

    def _degrees(self, row: Row, column: Column, sides: str, cell: Cell) -> float:
        """Decimal, or with minutes, seconds and the hemisphere's letter."""
        text = text_of(cell).upper().replace("−", "-")
        parts = (
            _DEGREES.fullmatch(text.strip(sides + " ").removeprefix("-")) if len(text) <= _LONGEST else None
        )
        if not parts or not isinstance(cell, str):
            return self.numbers.number(row, column, cell, grouped=False)
        amounts = [self.numbers.number(row, column, part or "0", grouped=False) for part in parts.groups()]
        sign = -1 if sides[1] in text or "-" in text else 1
        return sign * (amounts[0] + amounts[1] / 60 + amounts[2] / 3600)


def _size(coordinate: str) -> float:
    return float(re.findall(r"\d+", coordinate)[0])
