"""What the routes share: the settings, the stores and the slots of this process."""

import os
from pathlib import Path
from typing import Any

from flask import current_app

from service.api.slots import Slots
from service.settings import Settings
from worker.store.connection import impatient
from worker.store.days import Days
from worker.store.disk import FOLDER_VARIABLE, Disk
from worker.store.ledger import Ledger
from worker.store.records import Terms
from worker.store.room import CACHE_SHARE, Room
from worker.store.solutions import Solutions

_LARGE_SLOTS = 1
_ENGINE_SLOTS = 2
_SPARE_THREADS = 8  # for health checks, polls and cache hits while every slot is taken


def threads_needed(settings: Settings) -> int:
    return sum(map(Slots.threads, (settings.sync_slots, _LARGE_SLOTS, _ENGINE_SLOTS))) + _SPARE_THREADS


class Backend:
    def __init__(self, settings: Settings) -> None:
        url = settings.redis_url or "redis://localhost"
        self.settings = settings
        # A small solve must not wait long for a cache that hangs; a large batch takes a while to store.
        self.cache = Solutions(impatient(url, timeout=1))
        self.solutions = Solutions(impatient(url, timeout=15))
        self.ledger = Ledger(self.solutions.redis)
        self.days = Days(self.solutions.redis)
        folder = os.environ.get(FOLDER_VARIABLE)
        self.disk = Disk(self.ledger.redis, Path(folder) if folder else None)
        self.room = Room(self.ledger.redis, self.disk, settings.queue_limit, settings.owner_share)
        self.solving = Slots(settings.sync_slots, wait_seconds=2)
        self.large = Slots(_LARGE_SLOTS, wait_seconds=10)
        self.asking = Slots(_ENGINE_SLOTS, wait_seconds=2)
        self._terms: Terms | None = None

    @property
    def terms(self) -> Terms:
        if self._terms is None:
            memory: Any = self.cache.redis.info("memory")
            budget = min(self.settings.cache_bytes, int(CACHE_SHARE * memory["maxmemory"]) or 2**62)
            self._terms = Terms(self.settings.retention_seconds, budget)
        return self._terms


def backend() -> Backend:
    return current_app.extensions["openshop"]
