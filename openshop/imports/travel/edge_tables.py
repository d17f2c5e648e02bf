"""Travel times in a table with a row for each road: from, to and time."""

from typing import Any

from openshop.imports.options import KILOMETRES_PER, ask
from openshop.imports.tables.headings import key_of, means, place_key
from openshop.imports.tables.numbers import Numbers, converted, is_blank
from openshop.imports.tables.report import Report
from openshop.imports.tables.roles import Roles
from openshop.imports.tables.table import Column, Row, Table, listed, named_columns, text_of
from openshop.imports.tables.values import Values
from openshop.imports.travel.roads import Roads, matrix_roads, travel_time
from openshop.model import limits
from openshop.model.errors import quote
from openshop.model.instance import SECONDS_PER

Edge = dict[str, Any]
_ALONG, _AGAINST, _BOTH = (True, False), (False, True), (True, True)
_DIRECTIONS = {
    "-1": _AGAINST,
    "reverse": _AGAINST,
    "tf": _AGAINST,
    "ft": _ALONG,
    "forward": _ALONG,
    "b": _BOTH,
    **dict.fromkeys(("->", "-->", "=>", ">", "→"), _ALONG),
    **dict.fromkeys(("<-", "<--", "<", "←"), _AGAINST),
    **dict.fromkeys(("<->", "<-->", "<=>", "<>", "↔", "⇄"), _BOTH),
}


def read_edge_table(table: Table, report: Report, with_distances: bool) -> Roads:
    """Lengths make a working day of an instance, so they are read only `with_distances`."""
    found = Roles(table, table.body, report)
    if not (_find_ends(table, found.roles, loosely=False) or _find_ends(table, found.roles, loosely=True)):
        raise ask("columns", f"{table.name}: Which columns say where a road starts and ends, as from and to?")
    return _Edges(found, with_distances).roads()


def road_ends(table: Table, report: Report) -> set[str]:
    """The names of its places, which other tables may refer to before it is read."""
    roles = report.choices.roles(table, "travel")
    if not (_find_ends(table, roles, loosely=False) or _find_ends(table, roles, loosely=True)):
        return set()
    ends = [column for column, role in roles.items() if role in ("from", "to")]
    return {text_of(row.at(column.position)) for row in table.below_header for column in ends}


def has_road_ends(table: Table) -> bool:
    return _find_ends(table, {}, loosely=False) or _find_ends(table, {}, loosely=True)


def _find_ends(table: Table, roles: dict[Column, str], loosely: bool) -> bool:
    """A job's window has a from and a to as well."""
    if {"from", "to"} <= set(roles.values()):
        return True
    found = {}
    for role, concept in (("from", "tail"), ("to", "head")):
        named = [column for column, own in roles.items() if own == role] or [
            column
            for column in table.columns
            if column not in roles
            and (
                column.heading.has(concept)
                and not column.unit
                and not column.heading.has("duration", "latitude", "longitude")
                if loosely
                else column.heading.is_(concept)
            )
        ]
        if not named or named[0] in found:
            return False
        found[named[0]] = role
    rows = [row for row in table.rows if row.number > table.header.number]
    ends = [Values(column, rows) for column in found]
    if any(values.clocks or values.dates for values in ends):
        return False
    if loosely and not {*ends[0].texts} & {*ends[1].texts}:
        return False
    others = [column for column in table.columns if column not in found]
    of_jobs = any(
        column.heading.is_("lat", "x", "location", "customer", "title")
        and not column.heading.is_("note")
        and key_of(column.name) != "name"
        for column in others
    )
    has_times = any(Values(column, rows).timed for column in others)
    if (of_jobs or (others and not has_times)) and all(values.numeric or not values for values in ends):
        return False
    roles.update(found)
    return True


class _Edges:
    def __init__(self, found: Roles, with_distances: bool) -> None:
        self.found, self.table, self.rows, self.options = found, found.table, found.rows, found.options
        roles = self.roles = found.roles
        for role in ("oneway", "twoway"):
            for column in self._free():
                if column.heading.has(role) and not self.found.one("oneway", "twoway"):
                    roles[column] = role
        for column in self._free():
            if not self.found.one("oneway", "twoway") and found.values[column].share(_is_direction) == 1:
                roles[column] = "oneway"
        self.timed = self._time_columns()
        roles.update(dict.fromkeys(self.timed, "time"))
        for column in self._free() if len(self.timed) == 1 else ():
            own = set(self.timed[0].heading.words)
            if column.heading.has("reverse") and (
                own <= set(column.heading.words)
                or len(column.heading.words) == 1
                or column.unit in SECONDS_PER
            ):
                roles[column] = "time_back"
                break
        self.unit = self._unit()
        cells = (row.at(column.position) for row in self.rows for column in self.timed)
        self.numbers = Numbers(self.table, cells, self.options, self.unit, "travel_unit")
        self.lengths = self._length_column(with_distances)
        self._doubt_directions()
        found.reading.units.update(dict.fromkeys(self.timed, self.unit))
        found.settle()

    def roads(self) -> Roads:
        ends = self._ends()
        ids = {name: k for k, name in enumerate(dict.fromkeys(name for pair in ends for name in pair))}
        edges = [edge for row, pair in zip(self.rows, ends, strict=True) for edge in self._edges(row, *pair)]
        pairs = {(edge["from"], edge["to"]) for edge in edges if edge["from"] != edge["to"]}
        directed = bool(self.found.one("oneway", "twoway", "time_back")) or self._is_directed(pairs, len(ids))
        name, locations = self.table.name, [{"id": id_} for id_ in ids]
        is_sparse = len(ids) > limits.MATRIX_LOCATIONS or 4 * len(pairs) < len(ids) ** 2
        if is_sparse or len(self.timed) > 1 or self.lengths:
            return Roads(name, locations, {"type": "graph", "directed": directed, "edges": edges}, self.unit)
        return matrix_roads(name, locations, _as_matrix(ids, edges, directed), self.unit)

    def _free(self) -> list[Column]:
        return [column for column in self.table.columns if column not in self.roles]

    def _length_column(self, with_distances: bool) -> Column | None:
        lengths = [column for column in self.found.free() if _is_distance(column)]
        self.found.claim("distance", [column for column in lengths if self.found.values[column].amounts])
        if not with_distances:
            return None
        return self.found.one("distance") or next(filter(_is_distance, self.timed), None)

    def _time_columns(self) -> list[Column]:
        if given := [column for column, role in self.roles.items() if role == "time"]:
            return given
        if self.options.time_attribute:
            return named_columns(self.table, self._free(), self.options.time_attribute, "time_attribute")
        others = [column for column in self._free() if not column.heading.has("reverse")]
        lengths = [column for column in others if _is_distance(column)]
        rest = [column for column in others if column not in lengths and column.unit != "other"]
        times = [
            column
            for column in rest
            if column.unit in SECONDS_PER or column.heading.has("duration", "travel")
        ]
        costs = [column for column in rest if column.heading.has("cost")]
        numeric = [
            column
            for column in rest
            if self.found.values[column].timed >= 0.5 and not column.heading.has("number")
        ]
        by_length = self.options.travel_unit in KILOMETRES_PER and not any(column.unit for column in times)
        likely = (by_length and lengths) or times or costs or numeric or lengths or others
        if len(likely) != 1 or (lengths and likely is numeric):
            question = f"Which column is the travel time? It has {listed(others) or 'nothing else'}."
            raise ask("time_attribute", f"{self.table.name}: {question}")
        return likely

    def _unit(self) -> str | None:
        column, given = self.timed[0], self.options.travel_unit
        own = self.found.values[column].unit or column.unit
        own = own if own in SECONDS_PER or own in KILOMETRES_PER else None
        own = own or _length_unit(column)
        if own and given and own != given:
            self.found.doubt([column], f"read in {own}, as it says, not in {given}", cure="")
        if not own and given in SECONDS_PER and _is_distance(column):
            self.found.doubt([column], f"read as {given}, but sounds like a distance", cure="")
        return own or given

    def _doubt_directions(self) -> None:
        for column in self.found.free():
            values, heading = self.found.values[column], column.heading
            flags = values.share(lambda text: means(key_of(text), "yes", "no", "oneway", "twoway")) == 1
            flags = flags and not heading.has("number", "distance", "duration", "cost")
            if flags or heading.has("reverse", "direction"):
                cure = "If it does, name it as oneway in the option columns."
                self.found.leave_out([column], "it may or may not tell of one-way roads", cure)

    def _ends(self) -> list[tuple[str, str]]:
        """Each place in its first spelling. Two that a road joins are not one, however alike."""
        columns = [column for role in ("from", "to") if (column := self.found.one(role))]
        pairs = []
        for row in self.rows:
            tail, head = (text_of(row.at(column.position)) for column in columns)
            if not (tail and head):
                raise self.table.fault(row, columns[bool(tail)], "The location is missing.")
            pairs.append((tail, head))
        keys = {name: place_key(name) for name in dict.fromkeys(name for pair in pairs for name in pair)}
        apart = {keys[tail] for tail, head in pairs if tail != head and keys[tail] == keys[head]}
        first: dict[str, str] = {}
        spelt = {name: name if key in apart else first.setdefault(key, name) for name, key in keys.items()}
        if merged := [f"{quote(name)} for {quote(own)}" for name, own in spelt.items() if name != own]:
            self.found.report.warn(
                f"{self.table.name}: Some places have two spellings. It took {listed(merged, 5)}."
            )
        return [(spelt[tail], spelt[head]) for tail, head in pairs]

    def _edges(self, row: Row, tail: str, head: str) -> list[Edge]:
        back = self.found.one("time_back")
        times = [self._time(row, column, bool(back)) for column in self.timed]
        if None in times and any(time is not None for time in times):
            raise self.table.fault(row, self.timed[times.index(None)], "A road needs a time for every crew.")
        time = None if None in times else times if times[1:] else times[0]
        along, against = self._directions(row)
        ways = [(tail, head, time)] * along + [
            (head, tail, self._time(row, back, True) if back else time)
        ] * against
        edges = [{"from": here, "to": there, "time": own} for here, there, own in ways if own is not None]
        return (
            [edge | {"distance": self._kilometres(row, self.lengths)} for edge in edges]
            if self.lengths
            else edges
        )

    def _kilometres(self, row: Row, column: Column) -> float:
        unit = _length_unit(column) or (self.unit if column in self.timed else None)
        if unit not in KILOMETRES_PER:
            self.found.doubt([column], "read in kilometres", "If that is wrong, put the unit in its heading.")
        length = self.numbers.number(row, column, row.at(column.position))
        return converted(length, KILOMETRES_PER.get(unit or "", 1))

    def _time(self, row: Row, column: Column, closable: bool) -> float | None:
        """pgRouting closes a direction by a negative cost."""
        if closable and text_of(row.at(column.position)).startswith("-"):
            return None
        return travel_time(self.numbers, row, column)

    def _directions(self, row: Row) -> tuple[bool, bool]:
        if not (column := self.found.one("oneway", "twoway")):
            return _BOTH if self.found.one("time_back") else _ALONG
        cell, inverse = row.at(column.position), self.roles[column] == "twoway"
        word = key_of(text_of(cell))
        if found := _DIRECTIONS.get(text_of(cell).lower()):
            return found
        if means(word, "oneway", "twoway"):
            return _ALONG if means(word, "oneway") else _BOTH
        if not (is_blank(cell) or means(word, "yes", "no")):
            raise self.table.fault(row, column, f"Expected yes or no, not {quote(cell)}.")
        return _ALONG if (not is_blank(cell) and means(word, "yes")) != inverse else _BOTH

    def _is_directed(self, pairs: set[tuple[str, str]], places: int) -> bool:
        if self.options.directed:
            return self.options.directed == "true"
        mutual = sum((there, here) in pairs for here, there in pairs)
        if not mutual and 2 * len(pairs) < places * (places - 1):
            raise ask("directed", f"{self.table.name} has each road in one direction only. Are they one-way?")
        if 0 < 2 * mutual < len(pairs):
            self.found.report.warn(
                f"{self.table.name}: A few roads are listed both ways, so the others were taken for one-way. "
                "If they are not, give the option directed as false."
            )
        return mutual > 0


def _is_direction(text: str) -> bool:
    """Plain whatever its heading, as a letter or a number is not."""
    arrow = text in _DIRECTIONS and not key_of(text)
    return arrow or means(key_of(text), "oneway", "twoway")


def _is_distance(column: Column) -> bool:
    return column.unit in KILOMETRES_PER or (
        column.unit not in SECONDS_PER and column.heading.has("distance")
    )


def _length_unit(column: Column) -> str | None:
    if column.unit in KILOMETRES_PER:
        return column.unit
    return "metres" if _is_distance(column) and column.heading.text.endswith(("(m)", "[m]", "_m")) else None


def _as_matrix(ids: dict[str, int], edges: list[Edge], directed: bool) -> list[list[float | None]]:
    times: list[list[float | None]] = [[0 if here == there else None for there in ids] for here in ids]
    for edge in edges:
        ends = ids[edge["from"]], ids[edge["to"]]
        for here, there in [ends] if directed else [ends, ends[::-1]]:
            known = times[here][there]
            times[here][there] = edge["time"] if known is None else min(known, edge["time"])
    return times
