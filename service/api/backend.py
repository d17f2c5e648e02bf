"""What the routes share: the settings, the stores and the slots of this process."""

from typing import Any

from flask import current_app

from service.api.slots import WAITING, Slots
from service.settings import Settings
from worker.store.connection import impatient
from worker.store.ledger import Ledger
from worker.store.records import Terms
from worker.store.solutions import Solutions

_LARGE_SLOTS = 1
_ENGINE_SLOTS = 2
_SPARE_THREADS = 8  # for health checks, polls and cache hits while every slot is taken
_CACHE_SHARE = 0.2  # of Redis's memory limit, at most


def threads_needed(settings: Settings) -> int:
    return settings.sync_slots + _LARGE_SLOTS + _ENGINE_SLOTS + 3 * WAITING + _SPARE_THREADS


class Backend:
    def __init__(self, settings: Settings) -> None:
        url = settings.redis_url or "redis://localhost"
        self.settings = settings
        # A small solve must not wait long for a cache that hangs; a large batch takes a while to store.
        self.cache = Solutions(impatient(url, timeout=1))
        self.solutions = Solutions(impatient(url, timeout=15))
        self.ledger = Ledger(self.solutions.redis)
        self.solving = Slots(settings.sync_slots, wait_seconds=2)
        self.large = Slots(_LARGE_SLOTS, wait_seconds=10)
        self.asking = Slots(_ENGINE_SLOTS, wait_seconds=2)
        self._terms: Terms | None = None

    @property
    def terms(self) -> Terms:
        if self._terms is None:
            memory: Any = self.cache.redis.info("memory")
            budget = min(self.settings.cache_bytes, int(_CACHE_SHARE * memory["maxmemory"]) or 2**62)
            self._terms = Terms(self.settings.retention_seconds, budget)
        return self._terms


def backend() -> Backend:
    return current_app.extensions["openshop"]
