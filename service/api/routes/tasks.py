from typing import Any

from flask import Response
from flask_smorest import Blueprint

from service.api import documenting as docs
from service.api import paging, stopping
from service.api.auth import current_owner
from service.api.backend import backend
from service.api.errors import json_response
from service.api.schemas import TaskListSchema, TaskSchema
from service.api.submitting import accepted_headers, list_work, progress_of
from service.api.views import work_view

blueprint = Blueprint("tasks", __name__, url_prefix="/v1/tasks", description="Solves that run on a worker.")


@blueprint.get("")
@blueprint.doc(operationId="listTasks", parameters=paging.PARAMETERS)
@blueprint.response(200, TaskListSchema)
@docs.problems(blueprint, 422)
def list_tasks() -> Response:
    """List your tasks, newest first"""
    return list_work(current_owner(), "task")


@blueprint.get("/<hex:id>")
@blueprint.doc(operationId="getTask")
@blueprint.response(200, TaskSchema)
@docs.problems(blueprint, 404)
def get_task(id: str) -> Response:
    """See how a task stands"""
    return json_response(_task(current_owner(), id))


@blueprint.delete("/<hex:id>")
@blueprint.doc(operationId="cancelTask")
@blueprint.response(200, TaskSchema)
@docs.problems(blueprint, 404)
def cancel_task(id: str) -> Response:
    """Cancel a task

    A task that has ended stays as it is.
    """
    owner = current_owner()
    backend().ledger.cancel(owner, "task", id)
    return json_response(_task(owner, id))


@blueprint.post("/<hex:id>/stop")
@blueprint.doc(operationId="stopTask")
@blueprint.response(200, TaskSchema)
@docs.problems(blueprint, 404)
def stop_task(id: str) -> Response:
    """Stop a task's search

    The task becomes `done`, with the best plan so far. The answer waits up to 2 s for that; if it has
    another `state`, poll. A task that has ended stays as it is.
    """
    owner = current_owner()
    progress_of(owner, "task", id)
    stopping.stop_task(owner, id)
    return json_response(_task(owner, id))


def task_accepted(owner: str, id_: str) -> Response:
    return json_response(_task(owner, id_), 202, accepted_headers(f"/v1/tasks/{id_}"))


def _task(owner: str, id_: str) -> dict[str, Any]:
    return work_view(backend().ledger, owner, "task", progress_of(owner, "task", id_))
