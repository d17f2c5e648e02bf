import secrets
from urllib.parse import quote as quote_url

from flask import Response, request
from flask_smorest import Blueprint
from werkzeug.exceptions import Forbidden, NotFound

from openshop import InvalidInput
from openshop.exports import Timetable, read_timetable, schedule_ics
from openshop.formats import load_untimed, load_with, parse_json
from openshop.model import limits
from openshop.model.errors import quote, suggestion
from openshop.model.instance import Id
from service.api import documenting as docs
from service.api.auth import current_key, current_owner
from service.api.backend import backend
from service.api.bodies import read_body, solving_slot
from service.api.days.access import Visit, change_day, current_plan, day_of, day_view, tag_of, visit
from service.api.days.crew_view import crew_view
from service.api.days.reporting import report_from
from service.api.days.schemas import (
    CrewDaySchema,
    DayLinksSchema,
    MadeLinkSchema,
    NewLinkSchema,
    NewReportSchema,
    ReportSchema,
)
from service.api.errors import json_response
from worker.store.day_record import LINKS_OF_A_DAY, Day, Link, present
from worker.store.days import token_hash

blueprint = Blueprint(
    "crews", __name__, url_prefix="/v1/days", description="Hand a day out, and hear back from the field."
)

_MACHINE = docs.parameter("query", "machine", "With a key or a link to the whole plan: only this machine.")
_REPORT_EXAMPLE = {"job": "pump", "skill": "survey", "end": 75}


@blueprint.post("/<name>/links")
@blueprint.doc(
    operationId="makeLink",
    requestBody={"content": {"application/json": {"schema": NewLinkSchema, "example": {"machine": "Van 1"}}}},
)
@blueprint.response(201, MadeLinkSchema)
@docs.problems(blueprint, *docs.BAD_BODY, 404)
def make_link(name: str) -> Response:
    """Make a link to a day

    It needs no key, follows each replan, and works for as long as the day is kept. With a `machine` it
    shows that machine's work alone, and can report on it.
    """
    owner, token = current_owner(), secrets.token_hex(24)
    machine = load_with(NewLinkSchema(), parse_json(read_body() or b"{}")).get("machine")
    if machine is not None:
        plan = read_timetable(current_plan(owner, day_of(owner, name), "solution")[0])
        machine = _machine_in(plan, machine, "/machine")
    link = Link(secrets.token_hex(16), machine, present(), token_hash(token), current_key().id)

    def add(day: Day) -> None:
        limits.enforce(len(day.links) + 1, LINKS_OF_A_DAY, "links to one day", "")
        day.links.append(link)

    backend().room.admit(owner, size=0)
    change_day(owner, name, add)
    # Browsers send a fragment to nobody, so the token stays out of logs and referrers.
    page = "/embed#/days" if machine is None else "/crew#"
    url = f"{page}/{quote_url(name, safe='')}/{token}"
    return json_response(_link_view(link) | {"url": url, "token": token}, 201)


@blueprint.get("/<name>/links")
@blueprint.doc(operationId="listLinks")
@blueprint.response(200, DayLinksSchema)
@docs.problems(blueprint, 404)
def list_links(name: str) -> Response:
    """List a day's links"""
    return json_response({"items": list(map(_link_view, day_of(current_owner(), name).links))})


@blueprint.delete("/<name>/links/<hex:id>")
@blueprint.doc(operationId="revokeLink")
@blueprint.response(204)
@docs.problems(blueprint, 404)
def revoke_link(name: str, id: str) -> Response:
    """Revoke a link"""

    def remove(day: Day) -> None:
        if not any(link.id == id for link in day.links):
            raise NotFound("The day has no such link.")
        day.links = [link for link in day.links if link.id != id]

    change_day(current_owner(), name, remove)
    return Response(status=204)


@blueprint.get("/<name>/crew")
@blueprint.doc(
    operationId="getCrewDay", parameters=[_MACHINE, docs.IF_NONE_MATCH], security=docs.BY_KEY_OR_TOKEN
)
@blueprint.response(200, CrewDaySchema, headers={"ETag": docs.header("For `If-None-Match`.")})
@blueprint.alt_response(304, description="The day has not changed.", success=True)
@docs.problems(blueprint, 403, 404, 422)
def get_crew_day(name: str) -> Response:
    """Read a machine's part of a day"""
    caller = visit(name)
    machine = _machine_shown(caller)
    tag = tag_of([day_view(caller.day), machine])
    if request.if_none_match.contains_weak(tag):  # phones poll, and most of the time nothing is new
        response = Response(status=304)
    else:
        solution, instance = current_plan(caller.owner, caller.day, "solution", "instance")
        response = json_response(crew_view(caller.day, solution, instance, machine))
    response.set_etag(tag)
    return response


@blueprint.get("/<name>/calendar.ics")
@blueprint.doc(operationId="getCrewCalendar", parameters=[_MACHINE], security=docs.BY_KEY_OR_TOKEN)
@blueprint.response(200, {"type": "string"}, content_type="text/calendar")
@docs.problems(blueprint, 403, 404, 413, 422)
def get_crew_calendar(name: str) -> Response:
    """A machine's part of a day, for a calendar"""
    caller = visit(name)
    machine = _machine_shown(caller)
    solution, instance = current_plan(caller.owner, caller.day, "solution", "instance")
    with solving_slot():
        only = None if machine is None else str(machine)
        calendar = schedule_ics(load_untimed(instance), read_timetable(solution), only)
    headers = {"Content-Disposition": 'attachment; filename="calendar.ics"'}
    return Response(calendar, content_type="text/calendar; charset=utf-8", headers=headers)


@blueprint.post("/<name>/reports")
@blueprint.doc(
    operationId="report",
    requestBody=docs.body({"application/json": {"schema": NewReportSchema, "example": _REPORT_EXAMPLE}}),
    security=docs.BY_KEY_OR_TOKEN,
)
@blueprint.response(201, ReportSchema)
@docs.problems(blueprint, *docs.BAD_BODY, 403, 404)
def report(name: str) -> Response:
    """Report that work has started or ended

    The report waits for the day's next replan. It is merged with an earlier one on the same operation.
    """
    caller = visit(name)
    crew, given = _reporter(caller), load_with(NewReportSchema(), parse_json(read_body()))

    def add(day: Day) -> None:
        plan = read_timetable(current_plan(caller.owner, day, "solution")[0])
        day.add_report(report_from(given, day, plan, crew))

    return json_response(change_day(caller.owner, name, add).reports[-1], 201)


@blueprint.delete("/<name>/reports/<hex:id>")
@blueprint.doc(operationId="withdrawReport", security=docs.BY_KEY_OR_TOKEN)
@blueprint.response(204)
@docs.problems(blueprint, 403, 404)
def withdraw_report(name: str, id: str) -> Response:
    """Withdraw a report that is still waiting"""
    caller = visit(name)
    crew = _reporter(caller)

    def remove(day: Day) -> None:
        if not any(one.id == id and (crew is None or str(one.machine) == str(crew)) for one in day.reports):
            raise NotFound("No such report is waiting. A replan may have taken it in.")
        day.reports = [one for one in day.reports if one.id != id]

    change_day(caller.owner, name, remove)
    return Response(status=204)


def _reporter(caller: Visit) -> Id | None:
    """The machine of the caller's link, or None for the day's owner."""
    if caller.link and caller.link.machine is None:
        raise Forbidden("A link to the whole plan cannot report.")
    return caller.link.machine if caller.link else None


def _machine_shown(caller: Visit) -> Id | None:
    asked = request.args.get("machine")
    if caller.link and caller.link.machine is not None:
        if asked not in (None, str(caller.link.machine)):
            raise Forbidden("This link shows one machine's work, and no other's.")
        return caller.link.machine
    if asked is None:
        return None
    return _machine_in(read_timetable(current_plan(caller.owner, caller.day, "solution")[0]), asked, "")


def _machine_in(plan: Timetable, name: Id, pointer: str) -> Id:
    known = {str(route.machine): route.machine for route in plan.routes}
    if str(name) not in known:
        raise InvalidInput.at(pointer, f"The plan has no machine {quote(name)}.{suggestion(name, known)}")
    return known[str(name)]


def _link_view(link: Link) -> dict[str, object]:
    return {"id": link.id, "machine": link.machine, "created_at": link.created_at}
