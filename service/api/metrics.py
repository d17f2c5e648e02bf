"""Prometheus metrics. Under gunicorn each process writes its own to a folder, and a scrape adds them up."""

import os
from collections.abc import Iterator
from functools import cache
from typing import Any

from prometheus_client import CollectorRegistry, Counter, Histogram, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily
from redis import RedisError

from service.api.backend import Backend
from worker.store.readiness import live_worker_hosts

_OWN = CollectorRegistry()
_REQUESTS = Counter("openshop_requests", "Requests answered.", ["method", "route", "status"], registry=_OWN)
_SECONDS = Histogram("openshop_request_seconds", "Time to the first byte.", ["route"], registry=_OWN)
_CACHE = Counter("openshop_cache_lookups", "Solves by their X-Cache.", ["result"], registry=_OWN)
_METHODS = ("GET", "HEAD", "POST", "PUT", "DELETE", "OPTIONS")


def count_request(method: str, route: str, status: str, seconds: float, cache_result: str | None) -> None:
    counters, histogram = _series(method if method in _METHODS else "other", route, status, cache_result)
    histogram.observe(seconds)
    for counter in counters:
        counter.inc()


@cache
def _series(
    method: str, route: str, status: str, cache_result: str | None
) -> tuple[list[Counter], Histogram]:
    counters = [
        _REQUESTS.labels(method, route, status),
        *([_CACHE.labels(cache_result)] if cache_result else []),
    ]
    return counters, _SECONDS.labels(route)


def exposition(backend: Backend) -> bytes:
    shared = CollectorRegistry()
    shared.register(_RedisGauges(backend))
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.MultiProcessCollector(shared)
        return generate_latest(shared)
    return generate_latest(_OWN) + generate_latest(shared)


class _RedisGauges:
    def __init__(self, backend: Backend) -> None:
        self.backend = backend

    def collect(self) -> Iterator[GaugeMetricFamily]:
        redis = self.backend.cache.redis
        try:
            memory: Any = redis.info("memory")
            gauges = [
                ("redis_used_bytes", "Redis's memory in use.", memory["used_memory"]),
                ("redis_limit_bytes", "Redis's memory limit; 0 is none.", memory["maxmemory"]),
                ("cache_bytes", "What the cache has used of its budget.", self.backend.cache.cache_bytes()),
                (
                    "queued_instances",
                    "Accepted instances that have not ended.",
                    self.backend.room.backlog().items,
                ),
                ("workers", "Workers heard from lately.", len(live_worker_hosts(redis))),
            ]
        except RedisError:
            gauges = []
        for name, meaning, value in [("redis_up", "Whether Redis answers.", bool(gauges)), *gauges]:
            yield GaugeMetricFamily(f"openshop_{name}", meaning, value)
