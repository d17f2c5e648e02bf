"""What requests ask of the routing engine, within a time and a few at once."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

import msgspec

from openshop import EngineUnavailable, Instance
from openshop.exports import Shapes, read_timetable, street_shapes
from openshop.model.errors import EngineSlow
from openshop.model.instance import Streets
from openshop.roads import cells_to_ask, with_times
from service.api.auth import caller
from service.api.backend import backend
from service.api.sizing import ENGINE_CELLS, is_small
from worker.store.records import Full
from worker.store.road_times import RoadCache, text_with_times

_SOLVE_SECONDS = 5  # after this a worker takes over
_OTHER_SECONDS = 30


def timed_for_solve(owner: str, instance: Instance, text: bytes, wants_task: bool) -> tuple[Instance, bytes]:
    """The instance with its road times, and its text with them. Both as they were, if a worker must ask."""
    if not cells_to_ask(instance):
        return with_times(instance), text
    cache = RoadCache(backend().cache.redis, owner, instance)
    if cells_to_ask(cache.instance) > ENGINE_CELLS:
        return instance, text
    try:
        timed = _timed(cache, _SOLVE_SECONDS)
    except (EngineSlow, Full):
        return instance, text
    except EngineUnavailable:
        if wants_task or not is_small(instance):
            return instance, text
        raise
    return timed, text_with_times(text, timed)


def timed_now(owner: str, instance: Instance) -> Instance:
    if not cells_to_ask(instance):
        return with_times(instance)
    return _timed(RoadCache(backend().cache.redis, owner, instance), _OTHER_SECONDS)


def shapes_of(owner: str, id_: str, instance: Instance, solution: bytes) -> Shapes | None:
    """Fetched when they are first needed, and the same from then on."""
    if not isinstance(instance.network, Streets):
        return None
    solutions = backend().solutions
    text = (solutions.read(owner, id_, "shapes") or [b""])[0]
    if not text:
        with engine_turn() as deadline:
            shapes = street_shapes(instance, read_timetable(solution), deadline)
        text = solutions.keep_shapes(owner, id_, msgspec.json.encode(shapes))
    return msgspec.json.decode(text)


def _timed(cache: RoadCache, seconds: float) -> Instance:
    if not cells_to_ask(cache.instance):
        return with_times(cache.instance)
    with engine_turn(seconds) as deadline:
        return cache.timed(lambda: backend().terms, deadline)


@contextmanager
def engine_turn(seconds: float = _OTHER_SECONDS) -> Iterator[float]:
    """Gives the deadline. An engine that hangs must not hold every thread, or any slot for solving."""
    slots = backend().asking
    if not slots.acquire(caller()):
        raise Full("The server is busy waiting for the routing engine.")
    try:
        yield time.monotonic() + seconds
    finally:
        slots.release(caller())
