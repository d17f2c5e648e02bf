"""The cache of a routing engine's times. Its tables share the budget of the cache of solutions."""

import contextlib
import hashlib
import math
import secrets
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime

import msgspec
from redis import Redis, RedisError

from openshop import Instance
from openshop.formats import RoadTimesSchema, keeping_times, parse_json, times_json
from openshop.model.instance import Streets
from openshop.roads import cells_to_ask, configured_engine, with_times
from worker.store.records import Terms
from worker.store.road_tiles import KeptTiles
from worker.store.solutions import Solutions, Stored

_ANCHORS = 4
_KEPT_SECONDS = 2 * 24 * 3600  # a table's names hold its date, and the cache finds it for half of this time
_BUDGET_SHARE = 0.25  # a larger table would push out too many solutions


class RoadCache:
    """For one instance that has no times yet. It does without a Redis that fails."""

    def __init__(self, redis: Redis, owner: str, instance: Instance) -> None:
        assert isinstance(instance.network, Streets)
        self._tables, self._scope = Solutions(redis), f"{owner}:roads"
        self.instance, self._network = instance, instance.network
        names = _names(instance, self._network.profile)
        self.tiles = KeptTiles(redis, owner, names[0])
        # Times that came with the instance are not the engine's, or not today's.
        self._names = [] if self._network.known else names
        try:
            self._recall()
        except RedisError:
            self._names = []

    def timed(self, terms: Callable[[], Terms], deadline: float = math.inf) -> Instance:
        """Asks the engine for what is still missing."""
        if not cells_to_ask(self.instance):
            return with_times(self.instance)
        timed = self.tiles.timed(self.instance, deadline)
        if self._names:
            assert isinstance(timed.network, Streets) and timed.network.known
            table = Stored(secrets.token_hex(16), msgspec.json.encode(times_json(timed.network.known)))
            with contextlib.suppress(RedisError):
                if len(table.text) <= _BUDGET_SHARE * terms().cache_bytes:
                    briefly = terms()._replace(retention=min(terms().retention, _KEPT_SECONDS))
                    self._tables.add(self._scope, self._names, table, b"", briefly)
        return timed

    def _recall(self) -> None:
        """Takes the table that leaves least to ask."""
        seen = set()
        for name in self._names:
            if (table := self._tables.cached(self._scope, name)) and table.id not in seen:
                seen.add(table.id)
                known = RoadTimesSchema().load(msgspec.json.decode(table.text))
                candidate = replace(self.instance, network=replace(self._network, known=known))
                self.instance = min(self.instance, candidate, key=cells_to_ask)
                if not cells_to_ask(self.instance):
                    return


def text_with_times(text: bytes, timed: Instance) -> bytes:
    return msgspec.json.encode(keeping_times(parse_json(text), timed))


def _names(instance: Instance, profile: str) -> list[str]:
    """One for all the points, then those of the few points that hash lowest, which similar sets share.

    The date is part of each, so that a new map shows within a day.
    """
    assert instance.latlon is not None
    source = f"{configured_engine().endpoint.digest} {profile} with distances {datetime.now(UTC).date()}"
    each = sorted({_hash(f"{source} {point}") for point in instance.latlon.tolist()})
    return [_hash("".join(each)), *each[:_ANCHORS]]


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()
