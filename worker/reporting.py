"""Beside a task's solve: tells Redis of the best plan so far, and the solve of a stop."""

import contextlib
import threading
import time
from collections.abc import Iterator

from redis import RedisError

from openshop import Watch
from worker.store.chunks import Chunk
from worker.store.ledger import Ledger

_LOOK_SECONDS = 0.2  # one small read each
_WRITE_SECONDS = 1  # at least, between two writes: each may cost Redis a sync


@contextlib.contextmanager
def reporting(ledger: Ledger, chunk: Chunk) -> Iterator[Watch | None]:
    """Nobody watches the items of a batch."""
    if chunk.kind != "task":
        yield None
        return
    watch, ended = Watch(), threading.Event()
    with contextlib.suppress(RedisError):  # which would pass for a failure of the solver
        if ledger.is_stopped(chunk):
            watch.stop()
    threading.Thread(target=_report, args=(ledger, chunk, watch, ended), daemon=True).start()
    try:
        yield watch
    finally:
        ended.set()


def _report(ledger: Ledger, chunk: Chunk, watch: Watch, ended: threading.Event) -> None:
    shown, next_write = None, 0.0
    while not ended.wait(_LOOK_SECONDS):
        with contextlib.suppress(RedisError):  # the solve goes on, and so does looking for a stop
            if ledger.is_stopped(chunk):
                watch.stop()
            if time.monotonic() >= next_write and (best := watch.best) and best[:3] != shown:
                ledger.show_best(chunk, best)
                shown, next_write = best[:3], time.monotonic() + _WRITE_SECONDS
