"""The Lua scripts in `lua/`. Each runs atomically, so a kill cannot land in the middle of one."""

from functools import cache
from importlib.resources import files

from redis import Redis
from redis.commands.core import Script

from worker.store import records

_NAMES = (
    "FORMAT",
    "CACHE_ENTRIES",
    "CACHE_BYTES",
    "OPEN_WORK",
    "BACKLOG",
    "LEASES",
    "LAST_TASK",
    "OUTBOX",
    "RECEIVERS",
)


def script(redis: Redis, name: str) -> Script:
    return redis.register_script(_source(name))


@cache
def _source(name: str) -> str:
    """A script keeps its first line, which has its flags, and gets the key names and what it includes."""
    shebang, *lines = _read(name).splitlines()
    constants = [f"local {constant} = {getattr(records, constant)!r}" for constant in _NAMES]
    body = [_read(line.split()[-1]) if line.startswith("-- include ") else line for line in lines]
    return "\n".join([shebang, *constants, *body])


def _read(name: str) -> str:
    return (files("worker.store") / "lua" / f"{name}.lua").read_text()
