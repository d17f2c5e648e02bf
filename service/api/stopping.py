"""Ending a task's search. A worker that has the task does that; one that no worker has is planned here."""

import time
from dataclasses import replace

import openshop
from openshop.formats import load_untimed
from openshop.roads import cells_to_ask, with_times
from service.api.backend import backend
from service.api.sizing import is_small
from worker.resuming import search
from worker.store.chunks import Chunk
from worker.store.ledger import Outcome

_WAIT_SECONDS = 2
_LOOK_SECONDS = 0.05
_SMALL_BYTES = 8 << 20


def stop_task(owner: str, id_: str) -> None:
    """Returns once the task has ended, or has had its time to."""
    ledger, chunk = backend().ledger, Chunk(owner, "task", id_, 0, 1)
    first, tried = ledger.stop(chunk), False
    deadline = time.monotonic() + _WAIT_SECONDS
    while ledger.is_open(chunk) and time.monotonic() < deadline:
        if not tried and not ledger.chunks.is_held(chunk):
            tried = True
            # Every worker may be busy for minutes.
            if not _plan_here(chunk) and first:
                ledger.chunks.hurry(chunk)
        else:
            time.sleep(_LOOK_SECONDS)


def _plan_here(chunk: Chunk) -> bool:
    """Only what would be answered at once, but for its time limit. Its stop is on record if we die."""
    service = backend()
    text = service.ledger.texts(chunk, [0]).get(0)
    if text is None or len(text) > _SMALL_BYTES or not service.solving.acquire(chunk.owner):
        return False
    try:
        instance, watch = load_untimed(text), openshop.Watch()
        # Road times that are missing would have to be stored with the task.
        if cells_to_ask(instance) or not is_small(
            replace(instance, options=replace(instance.options, time_limit=0))
        ):
            return False
        watch.stop()
        found = search(with_times(instance), watch, service.ledger.interrupted(chunk, 0))
    except openshop.InvalidInput:
        return False  # a worker records why
    finally:
        service.solving.release(chunk.owner)
    service.ledger.finish(chunk, [Outcome(0, found.id, found.text, best=found.best)])
    return True
