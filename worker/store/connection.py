"""Redis clients: one that gives up at once, for requests, and one that waits, for workers."""

from redis import Redis
from redis.backoff import ConstantBackoff, NoBackoff
from redis.retry import Retry


def impatient(url: str, timeout: float) -> Redis:
    retry = Retry(NoBackoff(), 0)
    return Redis.from_url(url, socket_timeout=timeout, socket_connect_timeout=1, retry=retry, protocol=2)


def patient(url: str) -> Redis:
    """Rides out two minutes without Redis, so that a finished solve is not thrown away."""
    retry = Retry(ConstantBackoff(0.5), 240)
    return Redis.from_url(url, socket_timeout=30, socket_connect_timeout=2, retry=retry, protocol=2)
