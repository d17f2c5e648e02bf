"""One time budget for a whole solve."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Counts down. A stage takes a `share` of what is left; what it does not use stays."""

    def __init__(self, seconds: float, parent: "Clock | None" = None) -> None:
        self._end = time.perf_counter() + seconds
        self._lineage: list[Clock] = [self, *parent._lineage] if parent else [self]
        self._stopped = False

    @property
    def left(self) -> float:
        if any(clock._stopped for clock in self._lineage):
            return 0.0
        return max(0.0, self._end - time.perf_counter())

    @property
    def expired(self) -> bool:
        return not self.left

    def share(self, fraction: float) -> "Clock":
        return Clock(self.left * fraction, self)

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
