"""Bounds how many requests do something heavy at once, and shares those slots between owners."""

import threading
from collections import Counter
from typing import NamedTuple

_WAITING = 6  # requests that may wait. As many again may, if each is its owner's only one
_PATIENCE_SECONDS = 30  # for an owner who has no slot, while others have them all


class _Ticket(NamedTuple):
    owner: str
    thread: int


class Slots:
    """`size` slots for anybody, and a spare one for an owner who has none. So no owner can block another."""

    def __init__(self, size: int, wait_seconds: float) -> None:
        self._size, self._wait_seconds = size, wait_seconds
        self._held: Counter[str] = Counter()
        self._waiting: list[_Ticket] = []
        self._changed = threading.Condition()

    @staticmethod
    def threads(size: int) -> int:
        """How many requests can hold such slots or wait for them."""
        return size + 1 + 2 * _WAITING

    def acquire(self, owner: str) -> bool:
        ticket = _Ticket(owner, threading.get_ident())
        with self._changed:
            only_one = all(other.owner != owner for other in self._waiting)
            if len(self._waiting) >= (2 * _WAITING if only_one else _WAITING):
                return False
            seconds = _PATIENCE_SECONDS if only_one and not self._held[owner] else self._wait_seconds
            self._waiting.append(ticket)
            if granted := self._changed.wait_for(lambda: self._next() == ticket, seconds):
                self._held[owner] += 1
            self._waiting.remove(ticket)
            self._changed.notify_all()
            return granted

    def release(self, owner: str) -> None:
        with self._changed:
            self._held -= Counter([owner])
            self._changed.notify_all()

    def _next(self) -> _Ticket | None:
        """The earliest request of those whose owners hold fewest, if there is a slot for it."""
        first = min(self._waiting, key=lambda ticket: self._held[ticket.owner])
        slots = self._size if self._held[first.owner] else self._size + 1
        return first if self._held.total() < slots else None
