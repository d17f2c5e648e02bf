"""Solomon's files for vehicle routing with time windows, and Gehring and Homberger's in the same layout."""

import re
from typing import Any

import numpy as np

from openshop.imports.solvers.fleet import Routing, fleet_size
from openshop.imports.tables.numbers import whole
from openshop.imports.tables.report import Report
from openshop.imports.travel.roads import Roads, matrix_roads
from openshop.imports.travel.tsplib import computed_rows
from openshop.imports.upload import Upload
from openshop.model import limits
from openshop.model.errors import quote

SIGNATURE = re.compile(
    r"^\s{0,20}NUMBER[ \t]+CAPACITY\s{1,80}(\d{1,9})[ \t]+(\d{1,15}(?:\.\d+)?)\s", re.MULTILINE
)
_NUMBER = re.compile(r"-?\d{1,15}(\.\d*)?")
_COLUMNS = "its number, x, y, demand, ready time, due date and service time"


def read_solomon(upload: Upload, text: str, report: Report) -> dict[str, Any]:
    """The first node is the depot. Distances are not rounded, unless the option `rounding` is true."""
    fleet = next(SIGNATURE.finditer(text))
    nodes = _nodes(upload, text, fleet.end())
    locations = [{"id": number, "x": x, "y": y} for number, x, y, *_ in nodes]
    roads = Roads(upload.name, locations, {"type": "euclidean"}, None)
    if report.options.rounding == "true":
        limits.enforce(len(nodes), limits.MATRIX_LOCATIONS, f"nodes in {upload.name}", upload.pointer)
        roads = matrix_roads(
            upload.name, locations, computed_rows(np.array(nodes, float)[:, 1:3], "EUC_2D"), None
        )
    routing = Routing(roads, [nodes[0][0]])
    for number, _, _, demand, ready, due, service in nodes:
        routing.windows[number], routing.service[number] = (ready, due), service
        if demand:
            routing.set(number, "delivery", demand)
    routing.machines = [
        {"id": f"Vehicle {k + 1}", "start_location": nodes[0][0], "capacity": whole(float(fleet[2]))}
        for k in range(fleet_size(int(fleet[1]), upload.name, report))
    ]
    return routing.instance(text.split()[0], report)


def _nodes(upload: Upload, text: str, start: int) -> list[list[Any]]:
    nodes = []
    for number, line in enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1):
        words = line.split()
        if len(words) == 7 and all(map(_NUMBER.fullmatch, words)):
            nodes.append([whole(float(word)) for word in words])
        elif words and (nodes or not words[0].upper().startswith("CUST")):
            raise upload.fault(f"Line {number} has {quote(line.strip())}. Expected a node with {_COLUMNS}.")
    if len(nodes) < 2:
        raise upload.fault(f"Expected a depot and customers, each with {_COLUMNS}.")
    return nodes
