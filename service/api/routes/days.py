import re
from typing import Any

import msgspec
from flask import Response, request
from flask_smorest import Blueprint
from werkzeug.exceptions import Conflict, NotFound, PreconditionFailed

from openshop import InvalidInput
from openshop.exports import read_timetable
from openshop.formats import load_with, parse_json
from openshop.replanning import UpdateSchema
from service.api import documenting as docs
from service.api import paging
from service.api.auth import current_owner
from service.api.backend import backend
from service.api.bodies import read_body, read_update
from service.api.days.access import (
    change_day,
    current_plan,
    day_of,
    day_view,
    no_such_day,
    require_preconditions,
    tag_of,
)
from service.api.days.replanning import next_instance
from service.api.days.schemas import DaySchema, DaysSchema, PublicationSchema
from service.api.errors import json_response
from service.api.routes.solve import SOLVE_PARAMETERS, answer_again, answer_with_a_kept_plan, documents_a_plan
from service.api.stored import no_such_solution, to_parse
from service.api.submitting import promise_of
from worker.store.day_record import Day
from worker.store.idempotency import Receipt
from worker.store.listing import Entry

blueprint = Blueprint(
    "days", __name__, url_prefix="/v1/days", description="A name for whichever plan is current."
)

_NAME = re.compile(r"(?!\.+$)[^\x00-\x1f\x7f-\x9f\ufffd]{1,100}")
_IF_MATCH = docs.parameter("header", "If-Match", "The day's ETag. If the day has changed since, a 412.")
_ETAG = {"ETag": docs.header("It changes with each plan and each report.")}
_REPLAN_EXAMPLE = {"now": 60, "out": ["Van 2"]}


@blueprint.get("")
@blueprint.doc(operationId="listDays", parameters=paging.PARAMETERS)
@blueprint.response(200, DaysSchema)
@docs.problems(blueprint, 422)
def list_days() -> Response:
    """List your days"""
    owner = current_owner()

    def summary(entry: Entry) -> dict[str, Any] | None:
        if not (day := backend().days.listed(owner, entry)):
            return None
        current = msgspec.structs.asdict(day.history[-1])
        return {"name": day.name, **current, "waiting_reports": len(day.reports)}

    return paging.page_of(owner, "day", summary)


@blueprint.put("/<name>")
@blueprint.doc(
    operationId="publishDay",
    requestBody=docs.body({"application/json": {"schema": PublicationSchema}}),
    parameters=[_IF_MATCH, docs.parameter("header", "If-None-Match", "With `*`, only a new day is made.")],
)
@blueprint.response(200, DaySchema, headers=_ETAG)
@blueprint.alt_response(201, schema=DaySchema, headers=_ETAG, description="The day is new.", success=True)
@docs.problems(blueprint, *docs.BAD_BODY, 404, 412)
def publish(name: str) -> Response:
    """Publish a plan

    The day's links show it from now on. The day and its plans are kept for the retention, which runs from
    the end of the current plan or from the day's last change, whichever is later.
    """
    owner, service = current_owner(), backend()
    solution_id = load_with(PublicationSchema(), parse_json(read_body()))["solution_id"]
    if not _NAME.fullmatch(name):
        raise InvalidInput.at("", "A day's name has 1 to 100 printable characters, and is not only dots.")
    if not re.fullmatch("[0-9a-f]{32}", solution_id):
        raise no_such_solution()
    service.room.admit(owner, size=0)
    plan, is_new = read_timetable(to_parse(owner, solution_id, "solution")[0]), False

    def published(day: Day | None) -> Day:
        nonlocal is_new
        require_preconditions(day)
        if not service.solutions.keep(owner, solution_id, service.settings.retention_seconds):
            raise no_such_solution()
        is_new, day = not day, day or Day(name)
        day.publish(solution_id, plan)
        return day

    day = service.days.change(owner, name, service.settings.retention_seconds, published)
    assert day
    return _tagged(json_response(day_view(day), 201 if is_new else 200), day)


@blueprint.get("/<name>")
@blueprint.doc(operationId="getDay", parameters=[docs.IF_NONE_MATCH])
@blueprint.response(200, DaySchema, headers=_ETAG)
@blueprint.alt_response(304, description="The day has not changed.", success=True)
@docs.problems(blueprint, 404)
def get_day(name: str) -> Response:
    """Read a day"""
    day = day_of(current_owner(), name)
    is_known = request.if_none_match.contains_weak(tag_of(day_view(day)))
    return _tagged(Response(status=304) if is_known else json_response(day_view(day)), day)


@blueprint.delete("/<name>")
@blueprint.doc(operationId="deleteDay", parameters=[_IF_MATCH])
@blueprint.response(204)
@docs.problems(blueprint, 404, 412)
def delete_day(name: str) -> Response:
    """Delete a day

    Its reports and links go with it. Its plans stay until they expire or are deleted.
    """

    def deleted(day: Day | None) -> None:
        if not day:
            raise no_such_day()
        require_preconditions(day)

    backend().days.change(current_owner(), name, backend().settings.retention_seconds, deleted)
    return Response(status=204)


@blueprint.post("/<name>/replan")
@blueprint.doc(
    operationId="replanDay",
    requestBody=docs.body({"application/json": {"schema": UpdateSchema, "example": _REPLAN_EXAMPLE}}),
    parameters=[_IF_MATCH, *SOLVE_PARAMETERS],
)
@documents_a_plan(blueprint)
@docs.problems(blueprint, 409, 412)
def replan_day(name: str) -> Response:
    """Replan a day, and publish the result

    As a solution's replan, with the waiting reports added to `steps`. Unless the update or the instance
    prices `changes`, moving work to another machine costs as much as 5 minutes of driving. Where the answer
    is a task, its plan is published when it is done.
    """
    owner, body = current_owner(), read_update()
    promise, retention = promise_of(owner, body), backend().settings.retention_seconds
    if promise and (earlier := promise.receipt(backend().days.redis)):
        return _tagged(answer_again(owner, earlier), day_of(owner, name))
    update, before = parse_json(body), day_of(owner, name)
    require_preconditions(before)
    _require_no_replan(before)
    instance, solution = current_plan(owner, before, "instance", "solution")
    instance, replan = next_instance(before, instance, solution, update)

    answer = answer_with_a_kept_plan(owner, instance)
    kind = "task" if answer.status_code == 202 else "solution"
    receipt = Receipt(kind, msgspec.json.decode(answer.get_data())["id"])

    def publish_replan(day: Day) -> None:
        if day.history[-1] != before.history[-1]:
            refusal = PreconditionFailed if "If-Match" in request.headers else Conflict
            raise refusal("Another plan was published while this one was made. Read the day again.")
        _require_no_replan(day)
        if kind == "task":
            day.replan = msgspec.structs.replace(replan, task_id=receipt.id)
        else:
            day.publish_replan(receipt.id, read_timetable(answer.get_data()), replan)

    def keep_promise(transaction: Any) -> None:
        if promise:
            promise.record(transaction, receipt, retention)

    try:
        day = change_day(owner, name, publish_replan, keep_promise)
    except (Conflict, PreconditionFailed, NotFound):
        if kind == "task":
            backend().ledger.cancel(owner, kind, receipt.id)
        raise
    # A task may have ended before the day knew of it.
    return _tagged(answer, day_of(owner, name) if kind == "task" else day)


def _require_no_replan(day: Day) -> None:
    if day.replan:
        raise Conflict(f"The day is being replanned. Wait for task {day.replan.task_id}, or cancel it.")


def _tagged(response: Response, day: Day) -> Response:
    response.set_etag(tag_of(day_view(day)))
    return response
