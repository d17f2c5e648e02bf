"""One time budget for a whole solve."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Clock:
    """Counts down. A stage takes a `share` of what is left; what it does not use stays."""

    def __init__(self, seconds: float, parent: "Clock | None" = None) -> None:
        self._end = time.perf_counter() + seconds
        self._parent = parent

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.perf_counter())

    @property
    def expired(self) -> bool:
        return time.perf_counter() >= self._end

    def share(self, fraction: float) -> "Clock":
        return Clock(self.left * fraction, self)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For work that is neither search nor proof, such as shortest paths."""
        began = time.perf_counter()
        yield
        spent = time.perf_counter() - began
        clock: Clock | None = self
        while clock:
            clock._end += spent
            clock = clock._parent
