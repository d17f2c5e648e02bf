"""Tells a file's kind by its content, and hands it to that kind's reader."""

import re
from typing import Any

from openshop.formats.json_text import parse_json
from openshop.imports.crews.crew_table import is_crew_table
from openshop.imports.options import CREW_ROLES, JOB_ROLES, ROAD_ROLES, ask
from openshop.imports.tables.delimited import read_delimited
from openshop.imports.tables.geojson import read_geojson
from openshop.imports.tables.report import Report
from openshop.imports.tables.table import Table, listed, starts_as_number
from openshop.imports.tables.workbooks import is_workbook, read_workbook
from openshop.imports.travel import tsplib
from openshop.imports.travel.edge_tables import read_edge_table
from openshop.imports.travel.engines import read_engine_answer
from openshop.imports.travel.graphs import read_graphml, read_node_link
from openshop.imports.travel.roads import Roads
from openshop.imports.travel.square_tables import read_square_table
from openshop.imports.upload import Upload
from openshop.model.errors import Fault, InvalidInput, quote

_FIRST_MARK = re.compile(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*(.?)", re.DOTALL)
_JSON_LINE = re.compile(rb'^\s*\{\s*"', re.MULTILINE)  # below a comment, which the JSON reader then names


class Parts:
    """What the files hold. A workbook may have the jobs, the crews and the travel times."""

    def __init__(self, report: Report) -> None:
        self.report, self.options = report, report.options
        self.jobs: list[Table] = []
        self.crews: list[Table] = []
        self.roads: list[Roads] = []
        self.instances: list[dict[str, Any]] = []
        self.tables: list[Table] = []  # of any kind

    def read(self, upload: Upload) -> None:
        mark = _FIRST_MARK.findall(upload.content[:10_000])[0]
        if is_workbook(upload):
            self._sheets(upload)
        elif mark == b"<":
            self.roads.append(read_graphml(upload, self.options))
        elif (
            mark in (b"{", b"[")
            or upload.name.lower().endswith(".json")
            or _JSON_LINE.search(upload.content[:300])
        ):
            self._json(upload)
        elif tsplib.SIGNATURE.search(
            text := upload.content.decode("latin-1")
        ):  # only comments go beyond ASCII
            self.roads.append(tsplib.read_tsplib(upload, text.removeprefix("ï»¿"), self.options))
        elif tsplib.SIGNATURE.search(text := upload.text(self.options.encoding)):
            self.roads.append(tsplib.read_tsplib(upload, text, self.options))
        elif not (table := read_delimited(upload, text)).rows:
            raise upload.fault("The file is empty.")
        elif not self._takes(table):
            self.jobs.append(table)

    def previews(self) -> list[dict[str, Any]]:
        """Of the tables whose columns have roles, which a matrix's have not."""
        edges = [table for table in self.tables if table not in (*self.jobs, *self.crews)]
        kinds = (
            (self.jobs, JOB_ROLES),
            (self.crews, CREW_ROLES),
            (filter(self.report.was_read, edges), ROAD_ROLES),
        )
        return [self.report.preview(table, roles) for tables, roles in kinds for table in tables]

    def _takes(self, table: Table) -> bool:
        """Whether it is plainly travel times or crews."""
        self.tables.append(table)
        if roads := read_square_table(table, self.report):
            self.roads.append(roads)
        elif table.sheet and table.sheet == self.options.sheet:
            return False
        elif is_crew_table(table, self.report) and not self._only_hope(table):
            self.crews.append(table)
        elif roads := read_edge_table(table, self.report):
            self.roads.append(roads)
        else:
            return False
        return True

    def _only_hope(self, table: Table) -> bool:
        """Jobs without durations may look like crews."""
        return bool(self.options.durations) and len(self.tables) == 1 and not table.sheet

    def _json(self, upload: Upload) -> None:
        try:
            document = parse_json(upload.content)
        except InvalidInput as error:
            raise type(error)(Fault(upload.pointer, f"{upload.name}: {error}")) from None
        if isinstance(document, dict) and "jobs" in document:
            self.instances.append(document)
        elif roads := read_engine_answer(upload, document, self.report):
            self.roads.append(roads)
        elif not isinstance(document, dict):
            raise upload.fault(
                "Expected an object: an instance, a routing engine's answer, a graph or GeoJSON."
            )
        elif "nodes" in document:
            self.roads.append(read_node_link(upload, document, self.options))
        elif document.get("type") in ("FeatureCollection", "Feature"):
            self.jobs.append(read_geojson(upload, document))
            self.tables.append(self.jobs[-1])
        else:
            self.instances.append(document)

    def _sheets(self, upload: Upload) -> None:
        tables, wanted = [table for table in read_workbook(upload) if table.rows], self.options.sheet
        if not tables:
            raise upload.fault("The workbook is empty.")
        rest = [table for table in tables if not self._takes(table)]
        if wanted and rest and wanted not in [table.sheet for table in rest]:
            raise ask("sheet", f"{upload.name} has no sheet {quote(wanted)}. It has {_titles(tables)}.")
        with_numbers = list(filter(_has_numbers, rest))
        candidates = [table for table in rest if table.sheet == wanted] or (
            rest if len(tables) == 1 else [table for table in rest if table.has_header] or with_numbers
        )
        if len(candidates) > 1 or (len(rest) == len(tables) and not candidates):
            raise ask("sheet", f"{upload.name}: Which of {_titles(candidates or tables)} has the jobs?")
        if not wanted and (passed := [table for table in with_numbers if table not in candidates]):
            self.report.warn(
                f"{upload.name}: These sheets were not understood, and left out: {_titles(passed)}."
            )
        self.jobs += candidates


def _has_numbers(table: Table) -> bool:
    return sum(len(row.cells) > 1 and any(map(starts_as_number, row.cells)) for row in table.rows[:50]) > 1


def _titles(tables: list[Table]) -> str:
    return listed(quote(table.sheet) for table in tables)
