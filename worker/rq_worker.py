"""The RQ worker: forks a horse for each chunk, holds its lease, and recovers what dead workers left."""

import contextlib
import logging
import os
import signal
import time
from typing import Any

from redis import Redis, RedisError
from rq import Queue, Worker, worker_registration
from rq.job import Job
from rq.serializers import JSONSerializer

from worker.processes import SHUTDOWN, die_with_parent
from worker.store.chunks import LEASE_SECONDS, Chunk
from worker.store.ledger import Ledger

_BEAT_SECONDS = 1
_GRACE_SECONDS = 8  # for the horse to save its search, once the worker is told to stop
_KEEP_ALIVE_SECONDS = 3

log = logging.getLogger(__name__)


class ChunkWorker(Worker):
    max_connection_wait_time = 1.0

    def __init__(self, redis: Redis, lease_seconds: int) -> None:
        self._lease_seconds = lease_seconds
        self.ledger = Ledger(redis)
        self.chunks = self.ledger.chunks
        self._kept_alive = self._stop_by = 0.0
        self._interrupted = False
        super().__init__(
            [self.chunks.queue],
            connection=redis,
            serializer=JSONSerializer,
            worker_ttl=15 + _BEAT_SECONDS,  # RQ waits for a job 15 s less than this
            maintenance_interval=_BEAT_SECONDS,
            job_monitoring_interval=_BEAT_SECONDS,
            disable_default_exception_handler=True,
        )

    def execute_job(self, job: Job, queue: Queue) -> None:
        chunk, began = Chunk.of(job.id), time.monotonic()
        self.chunks.take(job.id, self._lease_seconds)
        self._interrupted = died = False
        if self.ledger.is_open(chunk):
            super().execute_job(job, queue)
            # RQ deletes a job that has succeeded.
            died = bool(self.connection.exists(job.key)) and not self._interrupted
        if self._interrupted:
            self.ledger.forgive(chunk)
        if died:
            log.warning("A work horse died", extra={"fields": {"work_id": chunk.work_id}})
            time.sleep(0.2)  # no busy loop, whatever the cause
        self.chunks.release(job.id, died, time.monotonic() - began)

    def main_work_horse(self, job: Job, queue: Queue) -> None:
        die_with_parent(self.pid)
        super().main_work_horse(job, queue)

    def setup_work_horse_signals(self) -> None:
        super().setup_work_horse_signals()
        signal.signal(signal.SIGTERM, lambda *_: SHUTDOWN.set())

    def maintain_heartbeats(self, job: Job, execution: Any) -> None:
        """Runs every second beside the horse."""
        overdue = self._stop_requested and time.monotonic() > self._stop_by
        if (
            overdue
            or not self.chunks.renew(job.id, self._lease_seconds)
            or not self.ledger.is_open(Chunk.of(job.id))
        ):
            self._interrupted = True
            self.kill_horse()
        elif self._stop_requested and self.horse_pid:
            os.kill(self.horse_pid, signal.SIGTERM)
        with contextlib.suppress(RedisError):  # a full Redis refuses these writes, but takes the results
            super().maintain_heartbeats(job, execution)
            self.run_maintenance_tasks()

    def handle_warm_shutdown_request(self) -> None:
        self._stop_by = time.monotonic() + _GRACE_SECONDS

    def kill_horse(self, sig: signal.Signals = signal.SIGKILL) -> None:
        if self.horse_pid:
            super().kill_horse(sig)

    def get_heartbeat_ttl(self, job: Job, working_time: float = 0.0) -> int:
        return LEASE_SECONDS  # not the setting: those who count workers do not know it

    def run_maintenance_tasks(self) -> None:
        if abandoned := self.chunks.recover(self._lease_seconds):
            log.warning("Queued again what a dead worker left", extra={"fields": {"chunks": len(abandoned)}})
        if time.monotonic() - self._kept_alive > _KEEP_ALIVE_SECONDS:
            self._kept_alive = time.monotonic()
            self.ledger.keep_alive()
            self._tidy_registries()

    def _tidy_registries(self) -> None:
        """RQ's own bookkeeping must not outlive the workers either."""
        queue = self.chunks.queue
        running = queue.started_job_registry.key
        self.connection.zremrangebyscore(running, 0, time.time() - LEASE_SECONDS)
        worker_registration.register(self)
        worker_registration.clean_worker_registry(queue)
        for name in (running, self.redis_workers_keys, worker_registration.WORKERS_BY_QUEUE_KEY % queue.name):
            self.connection.expire(name, 60)

    def subscribe(self) -> None:
        """Cancelling goes through the ledger, so RQ's command thread, which can hang an exit, stays off."""
