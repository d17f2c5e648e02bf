"""Tells a file's kind by its content, and hands it to that kind's reader."""

import re
from typing import Any

from openshop.formats.json_text import parse_json
from openshop.imports import tsplib
from openshop.imports.delimited import read_delimited
from openshop.imports.engines import read_osrm, read_valhalla
from openshop.imports.graphs import read_graphml, read_node_link
from openshop.imports.job_table import JobTable, read_job_table
from openshop.imports.options import ImportOptions, ask
from openshop.imports.roads import Roads
from openshop.imports.table import Table
from openshop.imports.time_tables import read_time_table
from openshop.imports.upload import Upload
from openshop.imports.workbook import read_workbook
from openshop.model.errors import Fault, InvalidInput, quote

Part = JobTable | Roads | dict[str, Any]  # a dict is a whole instance
_FIRST_MARK = re.compile(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*(.?)", re.DOTALL)
_JSON_LINE = re.compile(rb'^\s*\{\s*"', re.MULTILINE)  # below a comment, which the JSON reader then names
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def read_file(upload: Upload, options: ImportOptions) -> list[Part]:
    """A workbook may hold both the jobs and the travel times."""
    if upload.content.startswith(b"PK\x03\x04"):
        return _sheets(upload, options)
    if upload.content.startswith(_OLD_OFFICE):
        raise upload.fault("This is an old or password-protected Excel file. Save it as xlsx or CSV.")
    mark = _FIRST_MARK.findall(upload.content[:10_000])[0]
    if mark == b"<":
        return [read_graphml(upload, options)]
    if (
        mark in (b"{", b"[")
        or upload.name.lower().endswith(".json")
        or _JSON_LINE.search(upload.content[:300])
    ):
        return [_json(upload, options)]
    if tsplib.SIGNATURE.search(text := upload.content.decode("latin-1")):  # only its comments go beyond ASCII
        return [tsplib.read_tsplib(upload, text.removeprefix("ï»¿"), options)]
    text = upload.text(options.encoding)
    if tsplib.SIGNATURE.search(text):
        return [tsplib.read_tsplib(upload, text, options)]
    table = read_delimited(upload, text)
    if not table.rows:
        raise upload.fault("The file is empty.")
    return [read_time_table(table, options) or read_job_table(table, options)]


def _json(upload: Upload, options: ImportOptions) -> Part:
    try:
        document = parse_json(upload.content)
    except InvalidInput as error:
        raise type(error)(Fault(upload.pointer, f"{upload.name}: {error}")) from None
    if not isinstance(document, dict):
        raise upload.fault("Expected an object: an instance, an answer of OSRM or Valhalla, or a graph.")
    if "jobs" not in document:
        if "sources_to_targets" in document:
            return read_valhalla(upload, document)
        if document.keys() & {"code", "durations"}:
            return read_osrm(upload, document)
        if "nodes" in document:
            return read_node_link(upload, document, options)
    return document


def _sheets(upload: Upload, options: ImportOptions) -> list[Part]:
    tables = [table for table in read_workbook(upload) if table.rows]
    if not tables:
        raise upload.fault("The workbook is empty.")
    if options.sheet and options.sheet not in [table.sheet for table in tables]:
        raise ask("sheet", f"{upload.name} has no sheet {quote(options.sheet)}. It has {_titles(tables)}.")
    parts: list[Part] = []
    candidates = []
    for table in tables:
        if roads := read_time_table(table, options):
            parts.append(roads)
        elif table.sheet == options.sheet or (not options.sheet and (len(tables) == 1 or table.has_header)):
            candidates.append(table)
    if len(candidates) > 1 or not (candidates or parts):
        raise ask("sheet", f"{upload.name}: Which of {_titles(candidates or tables)} has the jobs?")
    return parts + [read_job_table(table, options) for table in candidates]


def _titles(tables: list[Table]) -> str:
    return ", ".join(quote(table.sheet) for table in tables[:30])
