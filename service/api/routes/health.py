from flask import Response
from flask_smorest import Blueprint
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from service.api import documenting as docs
from service.api.auth import current_owner
from service.api.backend import backend
from service.api.errors import json_response
from service.api.metrics import exposition
from service.api.schemas import HealthSchema
from worker.store.readiness import live_worker_hosts, obstacle
from worker.store.records import Full

blueprint = Blueprint("operations", __name__, description="Health and metrics.")


@blueprint.get("/healthz")
@blueprint.doc(operationId="health", security=[])
@blueprint.response(200, HealthSchema)
def health() -> Response:
    """Is the process alive?"""
    return json_response({"status": "ok"})


@blueprint.get("/readyz")
@blueprint.doc(operationId="readiness", security=[])
@blueprint.response(200, HealthSchema)
@docs.problems(blueprint, keyed=False)
def readiness() -> Response:
    """Can work be accepted?

    A 503 says why not.
    """
    redis = backend().cache.redis
    if cause := obstacle(redis):
        raise Full(cause)
    backend().room.check_ready()
    return json_response({"status": "ready", "workers": len(live_worker_hosts(redis))})


@blueprint.get("/metrics")
@blueprint.doc(operationId="metrics")
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
@docs.problems(blueprint)
def metrics() -> Response:
    """Prometheus metrics"""
    current_owner()
    return Response(exposition(backend()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
