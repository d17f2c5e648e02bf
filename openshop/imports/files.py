"""Tells a file's format by its content, and hands it to that format's reader."""

import re
from typing import Any

from openshop.formats.json_text import parse_json
from openshop.imports.kinds import give_kinds, guess_kinds
from openshop.imports.options import ask
from openshop.imports.solvers import solomon
from openshop.imports.solvers.vroom import is_vroom_request, read_vroom_request
from openshop.imports.solvers.vrplib import is_vrplib, read_vrplib
from openshop.imports.tables.choices import is_called
from openshop.imports.tables.delimited import read_delimited
from openshop.imports.tables.geojson import read_geojson
from openshop.imports.tables.report import Report, TableReading
from openshop.imports.tables.table import Table, listed
from openshop.imports.tables.workbooks import is_workbook, read_workbook
from openshop.imports.travel import tsplib
from openshop.imports.travel.engines import read_engine_answer
from openshop.imports.travel.graphs import read_graphml, read_node_link
from openshop.imports.travel.roads import Roads
from openshop.imports.travel.square_tables import read_square_table
from openshop.imports.upload import Upload
from openshop.model.errors import Fault, InvalidInput, quote, suggestion

_FIRST_MARK = re.compile(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*(.?)", re.DOTALL)
_JSON_LINE = re.compile(rb'^\s*\{\s*"', re.MULTILINE)  # below a comment, which the JSON reader then names


class Parts:
    """What the files hold: a whole instance, or else tables and travel times."""

    def __init__(self, uploads: list[Upload], report: Report) -> None:
        self.report, self.options = report, report.options
        self.instance: dict[str, Any] | None = None
        self.converted: Upload | None = None  # the file of another solver that the instance was made from
        self.roads: Roads | None = None  # but for a table of roads, which is read with the other tables
        self.tables: dict[str, Table] = {}  # by their kinds
        self._heeded: set[tuple[str, str]] = set()
        for upload in uploads:
            self._read(upload)
        tables = list(report.tables)
        report.choices.meet(tables)
        self._heeded |= give_kinds(tables, report)
        self._refuse_unheeded_kinds(uploads)
        if self.instance is not None and (tables or self.roads):
            other = tables[0].name if tables else self.roads and self.roads.name
            raise InvalidInput.at(
                "/files", f"One file is a whole instance, so it takes no other, such as {other}."
            )
        for table in tables:
            self._try_as_matrix(table)
        self.tables = guess_kinds(report)
        if travel := self.tables.get("travel"):
            if report.tables[travel].is_matrix:
                del self.tables["travel"]
            elif self.roads:
                raise self._two_travel_files(travel.name)

    def _read(self, upload: Upload) -> None:
        given = [
            (kind, name) for kind, name in self.options.kinds if is_called(name, upload.name, upload.pointer)
        ]
        if not is_workbook(upload) and any(kind == "ignore" for kind, _ in given):
            self._heeded.update(given)
            return
        content = self._content(upload)
        if isinstance(content, list):
            self.report.tables.update({table: TableReading() for table in content})
        elif isinstance(content, Roads):
            self._heeded.update(pair for pair in given if pair[0] == "travel")
            self._take_roads(content)
        elif self.instance is None:
            self.instance = content
        else:
            raise upload.fault("This is a second instance. Import one at a time, or submit a batch.")

    def _content(self, upload: Upload) -> list[Table] | Roads | dict[str, Any]:
        mark = _FIRST_MARK.findall(upload.content[:10_000])[0]
        if is_workbook(upload):
            if not (sheets := [table for table in read_workbook(upload) if table.rows]):
                raise upload.fault("The workbook is empty.")
            return sheets
        if mark == b"<":
            return read_graphml(upload, self.options)
        if (
            mark in (b"{", b"[")
            or upload.name.lower().endswith(".json")
            or _JSON_LINE.search(upload.content[:300])
        ):
            return self._json(upload)
        text = upload.content.decode("latin-1").removeprefix("ï»¿")  # only comments go beyond ASCII
        if not tsplib.SIGNATURE.search(text):
            text = upload.text(self.options.encoding)
        if tsplib.SIGNATURE.search(text):
            if not is_vrplib(text):
                return tsplib.read_tsplib(upload, text, self.options)
            self.converted = upload
            return read_vrplib(upload, text, self.report)
        if solomon.SIGNATURE.search(text[:2_000]):
            self.converted = upload
            return solomon.read_solomon(upload, text, self.report)
        if not (table := read_delimited(upload, text)).rows:
            raise upload.fault("The file is empty.")
        return [table]

    def _json(self, upload: Upload) -> list[Table] | Roads | dict[str, Any]:
        try:
            document = parse_json(upload.content)
        except InvalidInput as error:
            raise type(error)(Fault(upload.pointer, f"{upload.name}: {error}")) from None
        if is_vroom_request(document):
            self.converted = upload
            return read_vroom_request(upload, document, self.report)
        if isinstance(document, dict) and "jobs" in document:
            return document
        if roads := read_engine_answer(upload, document, self.report):
            return roads
        if not isinstance(document, dict):
            raise upload.fault(
                "Expected an object: an instance, a routing engine's answer, a graph or GeoJSON."
            )
        if "nodes" in document:
            return read_node_link(upload, document, self.options)
        if document.get("type") in ("FeatureCollection", "Feature"):
            return [read_geojson(upload, document)]
        return document

    def _try_as_matrix(self, table: Table) -> None:
        """Its shape is surer than any heading. If it is refused, the user sees what it was taken for."""
        reading = self.report.tables[table]
        if (kind := reading.kind) in (None, "travel"):
            reading.kind, reading.is_matrix = "travel", True
            if roads := read_square_table(table, self.report):
                self._take_roads(roads)
            else:
                reading.kind, reading.is_matrix = kind, False

    def _take_roads(self, roads: Roads) -> None:
        if self.roads:
            raise self._two_travel_files(roads.name)
        self.roads = roads

    def _two_travel_files(self, name: str) -> InvalidInput:
        first = self.roads.name if self.roads else ""
        return ask("kinds", f"Both {first} and {name} have travel times. Leave one out, as in ignore=#3.")

    def _refuse_unheeded_kinds(self, uploads: list[Upload]) -> None:
        known = [
            *(upload.name for upload in uploads),
            *(table.sheet for table in self.report.tables if table.sheet),
        ]
        for kind, names in self.options.kinds:
            for name in [] if (kind, names) in self._heeded else map(str.strip, names.split(",")):
                if (kind, name) in self._heeded:
                    continue
                if any(is_called(name, upload.name, upload.pointer) for upload in uploads):
                    raise InvalidInput.at(
                        "/kinds", f"{name} is no table, so it cannot be taken for the {kind}."
                    )
                hint = suggestion(name, known) or f" There are {listed(map(quote, known))}."
                raise InvalidInput.at("/kinds", f"No file or sheet is called {quote(name)}.{hint}")
