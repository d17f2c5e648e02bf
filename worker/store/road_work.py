"""Items on roads: their times are stored before the solve, and they wait for an engine that is down."""

import logging
import time

from redis import Redis

from openshop import EngineUnavailable, Instance
from openshop.formats import load_untimed
from openshop.roads import cells_to_ask, with_times
from worker.store.chunks import Chunk
from worker.store.records import Terms
from worker.store.road_times import RoadCache, text_with_times
from worker.store.scripts import script

PATIENCE_SECONDS = 3600
_ASKING_SECONDS = 120  # in one turn; the tiles that have come by then are kept
_OUTAGE_GAP_SECONDS = 600  # without a failure for this long, the next one starts a new outage

log = logging.getLogger(__name__)


class ItemLoader:
    """For one turn of a chunk."""

    def __init__(self, redis: Redis, chunk: Chunk) -> None:
        self.redis, self.chunk = redis, chunk
        self.waiting = False
        self._outage: EngineUnavailable | None = None

    def load(self, index: int, text: bytes, terms: Terms) -> Instance | None:
        """None: the item waits. Raises `EngineUnavailable` once the work has waited long enough."""
        instance = load_untimed(text)
        if not cells_to_ask(instance):
            return with_times(instance)
        cache = RoadCache(self.redis, self.chunk.owner, instance)
        if not (self._outage and cells_to_ask(cache.instance)):
            try:
                instance = cache.timed(lambda: terms, time.monotonic() + _ASKING_SECONDS)
            except EngineUnavailable as error:
                log.warning("%s", error, extra={"fields": {"work_id": self.chunk.work_id}})
                self._outage = error
                self.waiting = self._outage_seconds(anew=cache.tiles.gained) < PATIENCE_SECONDS
            else:
                keep = script(self.redis, "field_replace")
                keep([f"{self.chunk.work_key}:items"], [index, text_with_times(text, instance)])
                return instance
        if self.waiting:
            return None
        raise EngineUnavailable(f"{self._outage} It was tried for {PATIENCE_SECONDS // 60} minutes.")

    def _outage_seconds(self, anew: bool) -> float:
        name, now = f"{self.chunk.work_key}:outage", time.time()
        began = now if anew else float(self.redis.get(name) or now)
        self.redis.set(name, began, ex=_OUTAGE_GAP_SECONDS)
        return now - began
