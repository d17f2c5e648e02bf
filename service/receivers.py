"""Where callbacks may go. The URL that is called is made from the very parts that were checked."""

import re
from collections.abc import Collection
from typing import NamedTuple
from urllib.parse import urlsplit

Host = tuple[str, int | None]  # without a port: any

_URL_LENGTH = 2000
_PORTS = {"http": 80, "https": 443}
_AUTHORITY = re.compile(r"(?:([a-z0-9_.-]{1,253})|\[([0-9a-f:.]{2,45})\])(?::([0-9]{1,5}))?")
_URL = re.compile(r"[!-\[\]-~]+")  # no space, control character or backslash, on which parsers differ


class Refused(ValueError):
    """The message goes on from the URL as its subject, and never quotes it: it may hold a token."""


class Target(NamedTuple):
    url: str
    receiver: str  # host:port


def read_host(text: str) -> Host | None:
    """From `name` or `name:port`."""
    if not (text.isascii() and (found := _AUTHORITY.fullmatch(text.lower()))):
        return None
    port = int(found[3]) if found[3] else None
    return (found[1] or found[2], port) if port is None or 0 < port < 65536 else None


def listed_target(url: str, hosts: Collection[Host]) -> Target:
    """Raises `Refused`."""
    if len(url) > _URL_LENGTH:
        raise Refused(f"is longer than {_URL_LENGTH:,} characters.")
    if not (_URL.fullmatch(url) and url.lower().startswith(("http://", "https://"))):
        raise Refused("must be an http:// or https:// URL, in ASCII and without spaces or backslashes.")
    try:
        parts = urlsplit(url)
    except ValueError:
        raise Refused("has no valid host.") from None
    if "@" in parts.netloc:
        raise Refused("must not have a user name or password. The signature tells who is calling.")
    if not (found := read_host(parts.netloc)):
        raise Refused("has no valid host and port.")
    host, port = found[0], found[1] or _PORTS[parts.scheme]
    if (host, port) not in hosts and (host, None) not in hosts:
        raise Refused(f"is for {host}, port {port}, which is not in the service's OPENSHOP_WEBHOOK_HOSTS.")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return Target(f"{parts.scheme}://{parts.netloc}{path}", f"{host}:{port}")
