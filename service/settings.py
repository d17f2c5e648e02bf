"""Every setting, with its default. docs/operations.md has the table."""

import base64
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from service.keys import SHORTEST_KEY, Keys, read_keys
from service.receivers import Host, read_host

MEGABYTE = 1 << 20
_LOG_LEVELS = ("debug", "info", "warning", "error")
_HOST_AND_PORT = r"[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)*(?::\d{1,5})?"


class SettingError(ValueError):
    pass


class Tiles(NamedTuple):
    url: str
    attribution: str
    origin: str  # as a content security policy names it


@dataclass(frozen=True)
class Settings:
    redis_url: str | None
    host: str
    port: int
    data_dir: Path
    api_processes: int
    workers: int
    sync_slots: int
    api_keys: Keys
    owner_share: float  # of the queue and of Redis
    allow_anonymous: bool
    cors_origins: tuple[str, ...]
    embed_origins: tuple[str, ...]
    tiles: Tiles | None
    max_body_bytes: int
    queue_limit: int
    retention_seconds: int
    erase_seconds: int
    lease_seconds: int
    cache_bytes: int
    redis_bytes: int
    webhook_hosts: tuple[Host, ...]
    webhook_secret: str = field(repr=False)


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    """An empty variable counts as not set."""

    def text(name: str, default: str = "") -> str:
        return environment.get(f"OPENSHOP_{name}", "").strip() or default

    def number(name: str, default: int, low: int, high: int = 10**9) -> int:
        value = text(name, str(default))
        if not (value.isascii() and value.isdigit() and low <= int(value) <= high):
            raise SettingError(f"OPENSHOP_{name} must be a whole number from {low} to {high}, not {value!r}.")
        return int(value)

    def choice(name: str, default: str, choices: tuple[str, ...]) -> str:
        if (value := text(name, default).lower()) not in choices:
            raise SettingError(f"OPENSHOP_{name} must be one of {', '.join(choices)}, not {value!r}.")
        return value

    def items(name: str) -> tuple[str, ...]:
        return tuple(filter(None, map(str.strip, text(name).split(","))))

    redis_url = environment.get("REDIS_URL", "").strip() or None
    if redis_url:
        _check_redis_url(redis_url)
    keys = _keys(items("API_KEYS"))
    if any(urls := (text("OSRM_URL"), text("VALHALLA_URL"))):  # the library reads these itself
        _check_engine(*urls)
    choice("LOG_LEVEL", "info", _LOG_LEVELS)
    cores = min(os.cpu_count() or 1, 8)
    return Settings(
        redis_url=redis_url,
        host=text("HOST", "127.0.0.1"),
        port=number("PORT", 8000, 0, 65535),
        data_dir=Path(text("DATA_DIR", "openshop-data")),
        api_processes=number("API_PROCESSES", cores, 1, 256),
        workers=number("WORKERS", cores, 0, 256),
        sync_slots=number("SYNC_SLOTS", 2, 1, 64),
        api_keys=keys,
        owner_share=number("OWNER_PERCENT", 0, 0, 100) / 100 or 1 / max(1, len(keys.owners)),
        allow_anonymous=choice("ALLOW_ANONYMOUS", "0", ("0", "1", "false", "true")) in ("1", "true"),
        cors_origins=items("CORS_ORIGINS"),
        embed_origins=tuple(map(_embed_origin, items("EMBED_ORIGINS"))),
        tiles=_tiles(text("TILE_URL"), text("TILE_ATTRIBUTION")),
        max_body_bytes=number("MAX_BODY_MB", 256, 1, 500) * MEGABYTE,
        queue_limit=number("QUEUE_LIMIT", 300_000, 1),
        retention_seconds=number("RETENTION_SECONDS", 7 * 24 * 3600, 10),
        erase_seconds=number("ERASE_SECONDS", 900, 1),
        lease_seconds=number("LEASE_SECONDS", 10, 3, 600),  # renewed each second, kept in whole seconds
        cache_bytes=number("CACHE_MB", 256, 1) * MEGABYTE,
        redis_bytes=number("REDIS_MB", 2048, 8) * MEGABYTE,
        webhook_hosts=tuple(map(_webhook_host, items("WEBHOOK_HOSTS"))),
        webhook_secret=_webhook_secret(text("WEBHOOK_SECRET"), needed=bool(items("WEBHOOK_HOSTS"))),
    )


def _keys(entries: tuple[str, ...]) -> Keys:
    try:
        return read_keys(entries)
    except ValueError as error:
        raise SettingError(str(error)) from None


def _embed_origin(text: str) -> str:
    if re.fullmatch(rf"https?://(\*\.)?{_HOST_AND_PORT}/?", text):
        return text.removesuffix("/")
    raise SettingError(
        "Each of OPENSHOP_EMBED_ORIGINS must be an origin, such as https://dispatch.example.com."
    )


def _tiles(url: str, attribution: str) -> Tiles | None:
    if not url:
        return None
    found = re.fullmatch(rf"(https?://(?:\{{s\}}\.)?{_HOST_AND_PORT})/\S+", url)
    blanks = set(re.findall(r"\{(.*?)\}", url)) - {"s", "r"}
    if not found or blanks not in ({"z", "x", "y"}, {"z", "x", "-y"}):
        raise SettingError("OPENSHOP_TILE_URL must be like https://tiles.example.com/{z}/{x}/{y}.png.")
    if not attribution:
        raise SettingError("With OPENSHOP_TILE_URL, OPENSHOP_TILE_ATTRIBUTION must credit the map's makers.")
    return Tiles(url, attribution, found[1].replace("{s}", "*"))


def _webhook_host(text: str) -> Host:
    if host := read_host(text):
        return host
    raise SettingError(
        "Each of OPENSHOP_WEBHOOK_HOSTS must be a name or name:port, without scheme, path or *."
    )


def _webhook_secret(text: str, needed: bool) -> str:
    found = re.fullmatch(r"whsec_([A-Za-z0-9+/]+)={0,2}", text)
    sound = found and len(found[1]) % 4 != 1 and len(base64.b64decode(found[1] + "==")) >= SHORTEST_KEY
    if (text or needed) and not sound:
        raise SettingError(
            f"For callbacks, OPENSHOP_WEBHOOK_SECRET must be whsec_ and then {SHORTEST_KEY} or more bytes "
            "in base64, as from `openssl rand -base64 32`."
        )
    return text


def _check_engine(osrm_url: str, valhalla_url: str) -> None:
    from openshop.roads import engine_at  # slow to load

    try:
        engine_at(osrm_url, valhalla_url)
    except ValueError as error:
        raise SettingError(str(error)) from None


def _check_redis_url(url: str) -> None:
    from worker.store.connection import BadUrl, check_url  # commands without Redis need not load its client

    try:
        check_url(url)
    except BadUrl as error:
        raise SettingError(str(error)) from None
