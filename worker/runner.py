"""What a work horse does: solves a chunk's items until they, or its turn, are over."""

import logging
import time
from contextlib import nullcontext

from redis import Redis
from rq import get_current_job
from rq.timeouts import JobTimeoutException

import openshop
from worker.problems import Problem, input_problem, problem
from worker.processes import SHUTDOWN
from worker.reporting import reporting
from worker.resuming import search
from worker.store.chunks import Chunk
from worker.store.days import Days
from worker.store.fingerprint import fingerprint
from worker.store.ledger import Ledger, Outcome
from worker.store.records import Terms
from worker.store.road_work import ItemLoader
from worker.store.solutions import Solutions

MAX_TRIES = 4
_TURN_SECONDS = 1  # after this, the rest of the chunk goes back to the queue and a waiting task gets in
_UNWATCHED_SECONDS = 3  # a batch's item with at most this time limit ends by itself during a shutdown
_GROUP_ITEMS = 50  # per round trip to Redis

log = logging.getLogger(__name__)


def run_current_chunk() -> None:
    """Queued jobs name this function, so it must stay importable here."""
    job = get_current_job()
    assert job
    ChunkRunner(job.connection, Chunk.of(job.id)).run()


class ChunkRunner:
    def __init__(self, redis: Redis, chunk: Chunk) -> None:
        self.ledger, self.solutions, self.chunk = Ledger(redis), Solutions(redis), chunk
        self.loader = ItemLoader(redis, chunk)
        self._turn_ends = time.monotonic() + _TURN_SECONDS

    def run(self) -> None:
        left = self.ledger.chunks.unfinished(self.chunk)
        # After a death, items go one by one with their tries counted, so that only the culprit fails.
        counted = self.chunk.suspect or len(left) == 1
        size = 1 if counted else _GROUP_ITEMS
        for first in range(0, len(left), size):
            begun = self.ledger.begin(self.chunk, left[first] if counted else None)
            if begun is None:
                return
            terms, tries = begun
            if tries > MAX_TRIES:
                detail = f"The worker died on this instance {MAX_TRIES} times. It may need more memory."
                outcomes = [Outcome(left[first], error=problem(500, detail))]
            else:
                outcomes = self._solve_group(left[first : first + size], terms)
            self.ledger.finish(self.chunk, outcomes)
            if self.chunk.kind == "task":
                Days(self.ledger.redis).publish_task(self.chunk.owner, self.chunk.work_id)
            if self.loader.waiting:
                self.ledger.forgive(self.chunk)
                self.ledger.chunks.postpone(self.chunk)
            if self._turn_is_over():
                return

    def _turn_is_over(self) -> bool:
        return time.monotonic() > self._turn_ends or SHUTDOWN.is_set()

    def _solve_group(self, indexes: list[int], terms: Terms) -> list[Outcome]:
        outcomes, instances = [], {}
        for index, text in self.ledger.texts(self.chunk, indexes).items():
            try:
                if instance := self.loader.load(index, text, terms):
                    instances[index] = instance
            except Exception as error:
                outcomes.append(Outcome(index, error=self._reason(error)))
            if instances and self._turn_is_over():  # a routing engine can take a while
                break
        names = list(map(fingerprint, instances.values()))
        known = dict(zip(names, self.solutions.claim(self.chunk.owner, names, terms), strict=True))
        for (index, instance), name in zip(instances.items(), names, strict=True):
            if outcome := Outcome(index, known[name]) if known[name] else self._solve(index, instance, name):
                outcomes.append(outcome)
                known[name] = outcome.solution_id
            if self._turn_is_over():
                break
        return outcomes

    def _solve(self, index: int, instance: openshop.Instance, name: str) -> Outcome | None:
        """None: a shutdown has interrupted the search, and its best plan is saved."""
        watched = self.chunk.kind == "task" or instance.options.time_limit > _UNWATCHED_SECONDS
        earlier = self.ledger.interrupted(self.chunk, index) if watched else None
        try:
            with reporting(self.ledger, self.chunk, earlier) if watched else nullcontext() as watch:
                found = search(instance, watch, earlier)
        except Exception as error:
            return Outcome(index, error=self._reason(error))
        if found.stopped and found.best and not self.ledger.is_stopped(self.chunk):
            self.ledger.save_search(self.chunk, index, found.text, found.best)
            self.ledger.forgive(self.chunk)
            return None
        return Outcome(index, found.id, found.text, "" if found.stopped else name, best=found.best)

    def _reason(self, error: Exception) -> Problem:
        if isinstance(error, openshop.InvalidInput):
            return input_problem(error)
        if isinstance(error, openshop.EngineUnavailable):
            return problem(503, str(error))
        log.error("An item failed", exc_info=error, extra={"fields": {"work_id": self.chunk.work_id}})
        if isinstance(error, JobTimeoutException):
            return problem(500, "The solve took longer than a worker allows.")
        if isinstance(error, MemoryError):
            return problem(500, "The worker ran out of memory on this instance.")
        return problem(
            500, f"The solver failed. The worker's log has the details under {self.chunk.work_id}."
        )
