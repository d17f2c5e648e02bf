"""Redis clients: one that gives up at once, for requests, and one that waits, for workers."""

from typing import Any
from urllib.parse import urlsplit

from redis import ConnectionPool, Redis, RedisError
from redis.backoff import ConstantBackoff, NoBackoff
from redis.retry import Retry

# Without `driver_info` no CLIENT SETINFO is sent, which an ACL on Redis 7.0 cannot allow.
_PLAIN: dict[str, Any] = {"protocol": 2, "driver_info": None}


class BadUrl(ValueError):
    """The message never quotes the URL, which may hold a password."""


def impatient(url: str, timeout: float) -> Redis:
    check_url(url)
    retry = Retry(NoBackoff(), 0)
    return Redis.from_url(url, socket_timeout=timeout, socket_connect_timeout=1, retry=retry, **_PLAIN)


def patient(url: str) -> Redis:
    """Rides out two minutes without Redis, so that a finished solve is not thrown away."""
    check_url(url)
    retry = Retry(ConstantBackoff(0.5), 240)
    return Redis.from_url(url, socket_timeout=30, socket_connect_timeout=2, retry=retry, **_PLAIN)


def check_url(url: str) -> None:
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise BadUrl("REDIS_URL must start with redis://, rediss:// or unix://.")
    if not _is_readable(url):
        raise BadUrl(
            "REDIS_URL cannot be read. Check its port and options, and in a password write "
            "# as %23, / as %2F, ? as %3F, [ as %5B and ] as %5D."
        )


def _is_readable(url: str) -> bool:
    try:
        ConnectionPool.from_url(url).make_connection()  # which does not connect yet
    except (ValueError, TypeError, RedisError):
        return False
    # A password that is cut short at such a sign may still parse, as a host and a port.
    parts = urlsplit(url)
    names = [option.partition("=")[0] for option in parts.query.split("&")]
    path = "" if parts.scheme == "unix" and parts.netloc[-1:] in ("", "@") else parts.path
    return not parts.fragment and "@" not in "".join([path, *names])
