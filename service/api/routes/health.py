from typing import Any

from flask import Response
from flask_smorest import Blueprint
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from service.api import documenting as docs
from service.api.auth import current_owner
from service.api.backend import backend
from service.api.errors import json_response
from service.api.metrics import exposition
from service.api.schemas import HealthSchema
from worker.health import live_worker_hosts
from worker.store.ledger import Full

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
    info: Any = redis.info()
    if info["maxmemory"] and info["used_memory"] >= info["maxmemory"]:
        raise Full("Redis is out of memory.")
    if info.get("aof_last_write_status", "ok") != "ok":
        raise Full("Redis cannot write to its disk.")
    if info["maxmemory"] and info["maxmemory_policy"] != "noeviction":
        raise Full("Redis could evict accepted work: set its maxmemory-policy to noeviction.")
    return json_response({"status": "ready", "workers": len(live_worker_hosts(redis))})


@blueprint.get("/metrics")
@blueprint.doc(operationId="metrics")
@blueprint.response(200, {"type": "string"}, content_type="text/plain")
@docs.problems(blueprint)
def metrics() -> Response:
    """Prometheus metrics"""
    current_owner()
    return Response(exposition(backend()), content_type=CONTENT_TYPE_PLAIN_0_0_4)
