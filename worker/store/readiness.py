"""Whether Redis can take work and who would do it; and, where it cannot, the cause in words."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

from redis import Redis, RedisError, exceptions
from rq import worker_registration
from rq.utils import utcparse

from worker.store.chunks import LEASE_SECONDS, Chunks
from worker.store.records import PREFIX
from worker.store.scripts import script

# What we and RQ ask of Redis, by the fewest arguments that each takes. docs/operations.md lists them.
_COMMANDS_BY_ARGUMENTS = {
    0: "exec info multi ping time unwatch",
    1: "del exists get hgetall hlen hvals llen lpop persist scan smembers ttl unlink watch zcard",
    2: "decrby expire hdel hexists hget hmget incrby lpush rpush sadd set srem zrank zrem zscore",
    3: "hincrby hincrbyfloat hset lrange lrem zadd zrange zrangebyscore zremrangebyscore",
    4: "xadd",
    5: "blmove",
}
_CHECKS = [
    [name, *[PREFIX] * count] for count, names in _COMMANDS_BY_ARGUMENTS.items() for name in names.split()
] + [["eval", "", "0"], ["evalsha", "", "0"], ["script", "load", ""]]
COMMANDS = sorted(name for name, *_ in _CHECKS)

_BY_TYPE = (
    (exceptions.OutOfMemoryError, "Redis is out of memory."),
    (exceptions.ReadOnlyError, "Redis refuses writes: it is a replica."),
    (exceptions.AuthenticationError, "Redis refuses the user name or password in REDIS_URL."),
    (exceptions.BusyLoadingError, "Redis is still loading its data."),
    (exceptions.TimeoutError, "Redis does not answer in time."),
)
_BY_TEXT = (
    ("NOREPLICAS", "Redis refuses writes: it has fewer replicas than its min-replicas-to-write."),
    ("MISCONF", "Redis cannot write to its disk."),
    ("maxmemory", "Redis is out of memory."),
    ("BUSY ", "Redis is busy with a script."),
    ("max number of clients", "Redis has as many clients as its maxclients allows."),
)
_REFUSED_COMMAND = re.compile(
    r"(?:no permissions to run the|unknown command) ['`]([\w|]{1,30})", re.IGNORECASE
)


def trouble(error: RedisError) -> str:
    """Without the error's own text, which may hold Redis's address, or a user's data."""
    text = str(error).rpartition("caused error: ")[2]
    causes = [cause for kind, cause in _BY_TYPE if isinstance(error, kind)]
    causes += [cause for words, cause in _BY_TEXT if words in text]
    if causes:
        return causes[0]
    if command := _REFUSED_COMMAND.search(text):
        return _not_allowed([command[1]])
    if "permissions" in text:
        return f"Redis does not allow our keys: its user needs {PREFIX}* and rq:*."
    if isinstance(error, exceptions.ResponseError):
        return "Redis refused a command. The log has its reason."
    return "Redis is not reachable."


def obstacle(redis: Redis) -> str | None:
    """Why work could not be accepted now, if so. Raises `RedisError` where Redis itself says why."""
    info: Any = redis.info("memory")
    if info["maxmemory"] and info["maxmemory_policy"] != "noeviction":
        return "Redis could evict accepted work: set its maxmemory-policy to noeviction."
    refused = script(redis, "probe")([PREFIX, "rq:"], [" ".join(check) for check in _CHECKS])
    return _not_allowed([name.decode() for name in refused]) if refused else None


def live_worker_hosts(redis: Redis) -> list[str]:
    """Reads RQ's records itself: `Worker.all` would raise the timeout of every connection in the pool."""
    reads = redis.pipeline(transaction=False)
    for name in worker_registration.get_keys(queue=Chunks(redis).queue):
        reads.hmget(name, ["hostname", "last_heartbeat"])
    recently = datetime.now(UTC) - timedelta(seconds=LEASE_SECONDS)
    return [
        (host or b"").decode()
        for host, beat in reads.execute()
        if beat and utcparse(beat.decode()) > recently
    ]


def _not_allowed(commands: list[str]) -> str:
    names = ", ".join(name.upper().replace("|", " ") for name in commands)
    return f"Redis does not allow {names}. docs/operations.md lists the commands that are needed."
