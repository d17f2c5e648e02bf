"""The Lua scripts in `lua/`. Each runs atomically, so a kill cannot land in the middle of one."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from redis import Redis
from redis.commands.core import Script

from worker.store import records

_CONSTANTS = [f"local {name} = {value!r}" for name, value in vars(records).items() if name.isupper()]


def script(redis: Redis, name: str) -> Script:
    return redis.register_script(_source(name))


@cache
def _source(name: str) -> str:
    """A script keeps its first line, which has its flags, and gets the key names and what it includes."""
    shebang, *lines = _read(name).splitlines()
    return "\n".join([shebang, *_CONSTANTS, *_expanded(lines, included=set())])


def _expanded(lines: list[str], included: set[str]) -> Iterator[str]:
    for line in lines:
        if not line.startswith("-- include "):
            yield line
        elif (name := line.split()[-1]) not in included:
            included.add(name)
            yield from _expanded(_read(name).splitlines(), included)


def _read(name: str) -> str:
    return (files("worker.store") / "lua" / f"{name}.lua").read_text()
