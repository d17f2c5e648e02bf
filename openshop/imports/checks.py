"""Checks the instance that files made. Its faults are told by file and row: the user has never seen it."""

import re
from typing import Any

from openshop.formats.instance_reader import load_untimed
from openshop.imports.crews.crew_table import CrewTable
from openshop.imports.jobs.job_table import JobTable
from openshop.imports.travel.roads import Roads, is_computed
from openshop.model.errors import Fault, InvalidInput
from openshop.problem.day_checks import prepare_day
from openshop.problem.shop import prepare

Document = dict[str, Any]
_POINTER = re.compile(r"/(jobs|machines)/(\d+)[/\w]*")


def check(document: Document) -> None:
    """Road times are left to the solve, so that an import does not wait for the engine."""
    if not (instance := load_untimed(document)).lacks_times:
        (prepare_day if instance.rules else prepare)(instance)


def check_made(document: Document) -> None:
    """Without the bulk that is right by construction: further days' windows, and a computed matrix."""
    jobs = [job | {"windows": job["windows"][:1]} if "windows" in job else job for job in document["jobs"]]
    light = document | {"jobs": jobs}
    if is_computed(document.get("network", {})):
        locations = [{"x": 0, "y": 0} | location for location in document["locations"]]
        light |= {"locations": locations, "network": {"type": "euclidean"}}
    check(light)


def check_in_tables(
    document: Document, jobs: JobTable | None, crews: CrewTable | None, roads: Roads | None
) -> None:
    try:
        check_made(document)
    except InvalidInput as error:
        raise type(error)(*(_in_tables(fault, jobs, crews, roads) for fault in error.errors)) from None


def _in_tables(fault: Fault, jobs: JobTable | None, crews: CrewTable | None, roads: Roads | None) -> Fault:
    found = _POINTER.fullmatch(fault.pointer)
    if found and (source := jobs if found[1] == "jobs" else crews):
        if isinstance(source, JobTable):
            rows = [entry.row for entry in source.jobs]
        else:
            rows = [crew.rows[0] for crew in source.crews]
        detail = _POINTER.sub(
            lambda other: f"row {rows[min(int(other[2]), len(rows) - 1)].number}", fault.detail
        )
        if fault.pointer.endswith("/id") and (column := source.found.one("id", "crew")):
            return source.table.misread(rows[int(found[2])], column, detail).errors[0]
        return source.table.fault(rows[int(found[2])], None, detail).errors[0]
    if fault.pointer == "/network/profile":
        return Fault("/profile", fault.detail)
    if fault.pointer.startswith(("/depot", "/order")):
        return Fault(fault.pointer[:6], fault.detail)
    if fault.pointer.startswith("/objective"):
        return Fault("/aim", fault.detail)
    if roads and fault.pointer.startswith(("/network", "/locations")):
        return Fault("/files", f"{roads.name}, at {fault}")
    return Fault("/files", f"{jobs.table.name}: {fault.detail}" if jobs else fault.detail)
