"""Tokens that let their holder read one solution for a while. Redis has only their hashes."""

import hashlib
import json
import secrets
from typing import Any, NamedTuple

from redis import Redis

from worker.store.records import EMBEDS, check_format, key
from worker.store.scripts import script


class Grant(NamedTuple):
    owner: str
    solution: str
    issuer: str  # the id of the API key that made it


def new_token(redis: Redis, grant: Grant, seconds: int) -> str | None:
    """None where there is no such solution. Otherwise that is kept for at least as long."""
    token = secrets.token_hex(24)
    keys = [key(grant.owner, "solution", grant.solution), _key(token)]
    fields = [part for name, value in grant._asdict().items() for part in (name, json.dumps(value))]
    return token if script(redis, "embed_grant")(keys, [seconds, *fields]) else None


def grant_of(redis: Redis, token: str) -> Grant | None:
    """None where the token is unknown or has expired, or its solution is deleted."""
    found: Any = redis.hmget(_key(token), ["format", *Grant._fields])
    if found[0] is None:
        return None
    check_format(found[0])
    _, owner, solution, issuer = found
    grant = Grant(*map(json.loads, (owner, solution, issuer or owner)))  # in format 2, each key is an owner
    return grant if redis.exists(key(grant.owner, "solution", grant.solution)) else None


def _key(token: str) -> str:
    return EMBEDS + hashlib.sha256(token.encode()).hexdigest()
