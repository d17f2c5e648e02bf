"""One time budget for a whole solve."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from openshop.model.watch import Stage, Watch

LOOK_SECONDS = 0.05  # how often one who waits for a thread looks for a stop
_GRACE_SECONDS = 0.4  # after a watcher's stop, for what a plan cannot do without


class Clock:
    """Counts down. A stage takes a `share` of what is left; what it does not use stays."""

    def __init__(self, seconds: float, parent: "Clock | None" = None, watch: Watch | None = None) -> None:
        self._end = time.perf_counter() + seconds
        self._lineage: list[Clock] = [self, *parent._lineage] if parent else [self]
        self._stopped = False
        self._watch: Watch | None = parent._watch if parent else watch
        self._grace: float = parent._grace if parent else 0.0

    @property
    def left(self) -> float:
        if any(clock._stopped for clock in self._lineage):
            return 0.0
        end = min(self._end, self._watch._deadline() + self._grace) if self._watch else self._end
        return max(0.0, end - time.perf_counter())

    @property
    def expired(self) -> bool:
        return not self.left

    @property
    def halted(self) -> bool:
        """Whether the watcher has stopped the solve. Unlike a time limit, that waits for nothing."""
        return self._watch is not None and time.perf_counter() >= self._watch._deadline()

    def share(self, fraction: float) -> "Clock":
        return Clock(self.left * fraction, self)

    def overtime(self, seconds: float) -> "Clock":
        """Time that the limit does not cut short. A watcher's stop does, after a moment."""
        if self._watch and self._watch._stop_asked:  # the moment may have gone on shortest paths
            return Clock(_GRACE_SECONDS)
        clock = Clock(seconds, watch=self._watch)
        clock._grace = _GRACE_SECONDS
        return clock

    def show(self, stage: Stage) -> None:
        """Lets the watcher, if any, ask this stage for its figures, from another thread and at any time."""
        if self._watch:
            self._watch._stages.append(stage)

    def stop(self) -> None:
        """From any thread: this clock and its shares have run out."""
        self._stopped = True

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For work that is neither search nor proof, such as shortest paths."""
        began = time.perf_counter()
        yield
        spent = time.perf_counter() - began
        for clock in self._lineage:
            clock._end += spent
