"""Bounds how many requests do something heavy at once, and how many wait for their turn."""

import threading

WAITING = 6  # per process and kind of slot


class Slots:
    def __init__(self, size: int, wait_seconds: float) -> None:
        self._working = threading.Semaphore(size)
        self._admitted = threading.Semaphore(size + WAITING)
        self._wait_seconds = wait_seconds

    def acquire(self) -> bool:
        if not self._admitted.acquire(blocking=False):
            return False
        if self._working.acquire(timeout=self._wait_seconds):
            return True
        self._admitted.release()
        return False

    def release(self) -> None:
        self._working.release()
        self._admitted.release()
