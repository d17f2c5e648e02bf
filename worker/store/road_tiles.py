"""What a routing engine had answered before it failed, and the pause that it asked for.

The next try, in whichever process, heeds both. It does without a Redis that fails.
"""

import contextlib
import io
import math
from typing import Any

import numpy as np
from redis import Redis, RedisError

from openshop import EngineUnavailable, Instance
from openshop.model.errors import EngineBusy
from openshop.roads import Finished, configured_engine, with_times
from worker.store.records import key

_KEPT_SECONDS = 3600


class KeptTiles:
    def __init__(self, redis: Redis, owner: str, table_name: str) -> None:
        self.redis, self.gained = redis, False
        self._tiles_key = key(owner, "tiles", table_name)
        self._pause_key = key("engine", "pause", configured_engine().endpoint.digest)

    def timed(self, instance: Instance, deadline: float) -> Instance:
        finished = self._recall()
        before = set(finished)
        try:
            timed = with_times(instance, deadline, finished)
        except EngineUnavailable as error:
            new = {name: tile for name, tile in finished.copy().items() if name not in before}
            self.gained = bool(new)
            self._keep(new, error.seconds if isinstance(error, EngineBusy) else 0)
            raise
        if before:
            with contextlib.suppress(RedisError):
                self.redis.unlink(self._tiles_key)
        return timed

    def _recall(self) -> Finished:
        try:
            resumes_at, now = int(self.redis.get(self._pause_key) or 0), self.redis.time()[0]
            if resumes_at > now:
                raise EngineBusy(resumes_at - now)
            kept: Any = self.redis.hgetall(self._tiles_key)
        except RedisError:
            return {}
        return {name.decode(): np.load(io.BytesIO(tile)) for name, tile in kept.items()}

    def _keep(self, tiles: Finished, pause: float) -> None:
        with contextlib.suppress(RedisError), self.redis.pipeline() as transaction:
            for name, tile in tiles.items():
                np.save(packed := io.BytesIO(), tile)
                transaction.hset(self._tiles_key, name, packed.getvalue())
            transaction.expire(self._tiles_key, _KEPT_SECONDS)
            if seconds := min(math.ceil(pause), _KEPT_SECONDS):
                transaction.set(self._pause_key, self.redis.time()[0] + seconds, ex=seconds)
            transaction.execute()
