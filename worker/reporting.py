"""Beside a solve: tells Redis of a task's best plan so far, and the solve of a stop or a shutdown."""

import contextlib
import threading
import time
from collections.abc import Iterator

from redis import RedisError

from openshop import Watch
from worker.processes import SHUTDOWN
from worker.resuming import shown
from worker.store.chunks import Chunk
from worker.store.ledger import Interrupted, Ledger

_LOOK_SECONDS = 0.2  # one small read each
_WRITE_SECONDS = 1  # at least, between two writes: each may cost Redis a sync


@contextlib.contextmanager
def reporting(ledger: Ledger, chunk: Chunk, earlier: Interrupted | None) -> Iterator[Watch]:
    watch, ended = Watch(), threading.Event()

    def look_for_a_stop() -> None:
        with contextlib.suppress(RedisError):  # the solve goes on, and so does looking
            if SHUTDOWN.is_set() or ledger.is_stopped(chunk):
                watch.stop()

    def report() -> None:
        written, next_write = None, 0.0
        while not ended.wait(_LOOK_SECONDS):
            look_for_a_stop()
            if chunk.kind != "task" or time.monotonic() < next_write:
                continue
            if (best := shown(watch.best, earlier)) and best[:3] != written:
                with contextlib.suppress(RedisError):
                    ledger.show_best(chunk, best)
                    written, next_write = best[:3], time.monotonic() + _WRITE_SECONDS

    look_for_a_stop()
    threading.Thread(target=report, daemon=True).start()
    try:
        yield watch
    finally:
        ended.set()
