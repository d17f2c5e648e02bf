import functools
from collections.abc import Callable
from datetime import datetime
from typing import Any

import msgspec
from flask import Response, request
from flask_smorest import Blueprint

import openshop
from openshop.exports import (
    DELIMITERS,
    WIDTH,
    Shapes,
    Timetable,
    gantt_svg,
    map_svg,
    read_timetable,
    routes_geojson,
    schedule_csv,
    schedule_ics,
    schedule_xlsx,
)
from openshop.formats import InstanceSchema, load_untimed
from openshop.model import limits
from service.api import documenting as docs
from service.api import paging
from service.api.apart import bounded
from service.api.auth import current_owner, current_reader
from service.api.backend import backend
from service.api.bodies import solving_slot
from service.api.errors import json_response
from service.api.geojson_schemas import FeatureCollectionSchema
from service.api.queries import query_number
from service.api.roads import shapes_of
from service.api.schemas import SolutionListSchema, SolutionSchema
from service.api.stored import no_such_solution, stored, to_parse
from worker.store.listing import Entry

blueprint = Blueprint("solutions", __name__, url_prefix="/v1/solutions", description="Stored schedules.")

_BYTES = "application/octet-stream"
_WIDTHS = (280, 4000)
_WIDTH = docs.parameter(
    "query", "width", "In pixels.", type="integer", minimum=_WIDTHS[0], maximum=_WIDTHS[1]
)
_WHOLE_TIME = (("from", 0), ("to", limits.MAKESPAN))


class _Summary(msgspec.Struct, kw_only=True):
    """Decoding into this skips the routes."""

    id: str
    name: str | None = None
    status: str
    cost: int | float | None = None  # format 1 has only the makespan
    makespan: int | float
    lower_bound: int | float | None
    gap: int | float | None
    start_time: str | None = None
    previous_id: str | None = None
    created_at: datetime | None = None


@blueprint.get("")
@blueprint.doc(operationId="listSolutions", parameters=paging.PARAMETERS)
@blueprint.response(200, SolutionListSchema)
@docs.problems(blueprint, 422)
def list_solutions() -> Response:
    """List your solutions, newest first"""
    owner = current_owner()

    def summary(entry: Entry) -> _Summary | None:
        if not (found := backend().solutions.read(owner, entry.id, "solution")):
            return None
        item = msgspec.json.decode(found[0], type=_Summary)
        item.created_at = entry.created_at
        if item.cost is None:
            item.cost = item.makespan
        return item

    return paging.page_of(owner, "solution", summary)


@blueprint.delete("/<hex:id>")
@blueprint.doc(operationId="deleteSolution")
@blueprint.response(204)
@docs.problems(blueprint, 404)
def delete_solution(id: str) -> Response:
    """Delete a solution

    Its instance, its cached copy and its links go with it. Replans of it are solutions of their own.
    """
    if not backend().solutions.delete(current_owner(), id):
        raise no_such_solution()
    return Response(status=204)


@blueprint.get("/<hex:id>")
@blueprint.doc(operationId="getSolution", security=docs.BY_KEY_OR_TOKEN)
@blueprint.response(200, SolutionSchema)
@docs.problems(blueprint, 404)
def get_solution(id: str) -> Response:
    """Read a solution"""
    return json_response(stored(current_reader(id), id, "solution")[0])


@blueprint.get("/<hex:id>/instance")
@blueprint.doc(operationId="getInstance")
@blueprint.response(200, InstanceSchema)
@docs.problems(blueprint, 404)
def get_instance(id: str) -> Response:
    """Read the instance that was solved

    A roads network has the times that it was solved with.
    """
    return json_response(stored(current_owner(), id, "instance")[0])


def _export(path: str, media_type: str, *parameters: dict[str, Any], name: str = "") -> Callable[[Any], Any]:
    """Makes a route of a function that returns the file's content."""

    is_binary = not (media_type.startswith("text/") or media_type.endswith("json"))

    def decorate(draw: Callable[[str], bytes]) -> Any:
        @functools.wraps(draw)
        def view(id: str) -> Response:
            as_bytes = is_binary and request.accept_mimetypes.best == _BYTES
            return Response(draw(id), content_type=_BYTES if as_bytes else media_type, headers=_headers(path))

        documented = docs.problems(blueprint, 404, 413, 422)(view)
        shape = (
            FeatureCollectionSchema
            if "json" in media_type
            else docs.FILE
            if is_binary
            else {"type": "string"}
        )
        if is_binary:  # generated clients read no other binary type
            documented = blueprint.alt_response(200, schema=shape, content_type=_BYTES, success=True)(
                documented
            )
        documented = blueprint.response(200, shape, content_type=media_type.partition(";")[0])(documented)
        documented = blueprint.doc(
            operationId=f"get{name or path.partition('.')[0].title()}",
            parameters=list(parameters),
            security=docs.BY_KEY_OR_TOKEN,
        )(documented)
        return blueprint.get(f"/<hex:id>/{path}")(documented)

    return decorate


def _headers(path: str) -> dict[str, str]:
    return {
        "Content-Disposition": f'{"inline" if path.endswith(".svg") else "attachment"}; filename="{path}"',
        "Content-Security-Policy": "default-src 'none'",
    }


@_export(
    "gantt.svg",
    "image/svg+xml",
    _WIDTH,
    docs.parameter("query", "from", "Zoom in: the first time shown.", type="number", minimum=0),
    docs.parameter("query", "to", "The last time shown.", type="number", minimum=0),
)
def gantt(id_: str) -> bytes:
    """The timeline as a picture"""
    table = _timetable(id_)
    start, end = (query_number(name, default, 0, limits.MAKESPAN) for name, default in _WHOLE_TIME)
    if end <= start:
        raise openshop.InvalidInput.at("", "The query's `to` must be later than its `from`.")
    return gantt_svg(table, _width(), start, end)


@_export("map.svg", "image/svg+xml", _WIDTH)
def route_map(id_: str) -> bytes:
    """The routes as a picture"""
    instance, solution, shapes = _to_draw(id_)
    return bounded(map_svg, instance, read_timetable(solution), _width(), shapes)


@_export("routes.geojson", "application/geo+json")
def geojson(id_: str) -> bytes:
    """The routes as GeoJSON

    A 422 where the instance has no `lat` and `lon`.
    """
    instance, solution, shapes = _to_draw(id_)
    return bounded(routes_geojson, instance, read_timetable(solution), shapes)


@_export(
    "schedule.csv",
    "text/csv; charset=utf-8",
    docs.parameter("query", "delimiter", "A semicolon brings decimal commas.", enum=list(DELIMITERS)),
)
def spreadsheet(id_: str) -> bytes:
    """The schedule for a spreadsheet"""
    table = _timetable(id_)
    if (delimiter := request.args.get("delimiter", "comma")) not in DELIMITERS:
        raise openshop.InvalidInput.at("", "The query's `delimiter` must be comma or semicolon.")
    return schedule_csv(table, delimiter)


@_export(
    "schedule.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", name="Workbook"
)
def workbook(id_: str) -> bytes:
    """The schedule as a workbook

    A sheet for each machine, and one for the jobs left out.
    """
    table = _timetable(id_)
    with solving_slot():
        return schedule_xlsx(table)


@_export(
    "calendar.ics",
    "text/calendar; charset=utf-8",
    docs.parameter("query", "machine", "Only this machine's work."),
)
def calendar(id_: str) -> bytes:
    """The schedule for a calendar

    An event for each step and break. A 422 where the instance has no `start_time`.
    """
    solution, instance = to_parse(current_reader(id_), id_, "solution", "instance")
    with solving_slot():
        return schedule_ics(load_untimed(instance), read_timetable(solution), request.args.get("machine"))


def _timetable(id_: str) -> Timetable:
    return read_timetable(to_parse(current_reader(id_), id_, "solution")[0])


def _to_draw(id_: str) -> tuple[openshop.Instance, bytes, Shapes | None]:
    solution, text = to_parse(owner := current_reader(id_), id_, "solution", "instance")
    instance = openshop.load(text)
    return instance, solution, shapes_of(owner, id_, instance, solution)


def _width() -> int:
    return query_number("width", WIDTH, *_WIDTHS, kind=int)
