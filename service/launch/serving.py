"""`openshop serve` and `openshop worker`: which processes run, and what must hold before they do."""

import fcntl
import ipaddress
import os
import socket
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import IO, TypeVar

from redis import RedisError

from openshop.http_client import NoAnswer, exchange
from service.launch.supervisor import Child, StartError, Supervisor
from service.settings import Settings
from worker.logs import configure_logging
from worker.store.connection import impatient
from worker.store.disk import FOLDER_VARIABLE
from worker.store.embedded import EmbeddedRedis
from worker.store.readiness import trouble

T = TypeVar("T")
_PATIENCE_SECONDS = 1  # for the processes of a service that was just killed to let go


def serve(settings: Settings) -> None:
    configure_logging()
    with ExitStack() as stack:
        lock = None if settings.redis_url else stack.enter_context(_lock(settings.data_dir))
        listener = stack.enter_context(_listen(settings))
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="openshop-")))
        supervisor = stack.enter_context(Supervisor(scratch))

        embedded = EmbeddedRedis(settings.data_dir.resolve(), scratch, settings.redis_bytes)
        url = settings.redis_url or embedded.url
        if lock:
            # Redis holds the lock too: should it outlive us, no second one may write to its files.
            name = f"Redis (see {settings.data_dir / 'redis.log'})"
            redis = Child(
                name,
                embedded.command,
                dict(os.environ),
                (lock.fileno(),),
                stops_last=True,
                prepare=embedded.mend,
            )
            supervisor.start(redis, ready=lambda: not _redis_trouble(url))
            embedded.erase()
            embedded.keep_erasing(settings.erase_seconds)

        (scratch / "metrics").mkdir()
        environment = _environment(url) | {"PROMETHEUS_MULTIPROC_DIR": str(scratch / "metrics")}
        environment[FOLDER_VARIABLE] = str(embedded.data_dir) if lock else ""
        command = [sys.executable, "-m", "gunicorn", "-c", "python:service.gunicorn_conf"]
        command += ["--bind", f"fd://{listener.fileno()}"]
        host, port = listener.getsockname()[:2]
        # gunicorn goes first, so that the kernels are compiled once and the workers find them cached.
        supervisor.start(
            Child("gunicorn", command, environment, (listener.fileno(),)), lambda: _answers(host, port)
        )
        _start_workers(supervisor, url, settings)
        print(f"openshop is listening on {_url(host, port)}", flush=True)
        supervisor.watch(embedded.sync_to_disk if lock else lambda: None)


def work(settings: Settings) -> None:
    if not settings.redis_url:
        raise StartError("Set REDIS_URL to the Redis that the API uses.")
    if not settings.workers:
        raise StartError("There is nothing to run with 0 workers.")
    configure_logging()
    with tempfile.TemporaryDirectory(prefix="openshop-") as scratch, Supervisor(Path(scratch)) as supervisor:
        _start_workers(supervisor, settings.redis_url, settings)
        cause = _redis_trouble(settings.redis_url)
        waiting = f"; waiting for Redis. {cause}" if cause else ""
        print(f"openshop is running {settings.workers} worker(s){waiting}", flush=True)
        supervisor.watch()


def _start_workers(supervisor: Supervisor, url: str, settings: Settings) -> None:
    environment = _environment(url) | {"OPENSHOP_LEASE_SECONDS": str(settings.lease_seconds)}
    for _ in range(settings.workers):
        supervisor.start(Child("A worker", [sys.executable, "-m", "worker"], environment))


def _environment(redis_url: str) -> dict[str, str]:
    # The processes fill the cores already; BLAS threads would only spin.
    return {"OPENBLAS_NUM_THREADS": "1", **os.environ, "REDIS_URL": redis_url}


def _patiently(attempt: Callable[[], T]) -> T:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        try:
            return attempt()
        except OSError:
            if time.monotonic() > deadline:
                raise
            time.sleep(0.05)


def _lock(folder: Path) -> IO[bytes]:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        file = (folder / "lock").open("ab")
    except OSError as error:
        raise StartError(f"Cannot use the data folder {folder}: {error.strerror}.") from error
    try:
        _patiently(lambda: fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB))
    except OSError as error:
        file.close()
        raise StartError(
            f"Another openshop is using the data folder {folder}. Stop it, or set --data-dir."
        ) from error
    return file


def _listen(settings: Settings) -> socket.socket:
    try:
        found = socket.getaddrinfo(settings.host, settings.port, type=socket.SOCK_STREAM)
        family, *_, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        if not (
            ipaddress.ip_address(address[0]).is_loopback or settings.api_keys or settings.allow_anonymous
        ):
            raise StartError(
                f"Anybody who can reach {settings.host} could use the service. "
                "Set OPENSHOP_API_KEYS, or OPENSHOP_ALLOW_ANONYMOUS=1 to allow that."
            )
        return _patiently(lambda: socket.create_server(address, family=family, backlog=1024))
    except (OSError, UnicodeError) as error:
        reason = str(getattr(error, "strerror", error)).partition(" (")[0]
        raise StartError(f"Cannot listen on {settings.host}, port {settings.port}: {reason}.") from error


def _redis_trouble(url: str) -> str | None:
    try:
        with impatient(url, timeout=1) as redis:
            redis.ping()
    except RedisError as error:
        return trouble(error)
    return None


def _answers(host: str, port: int) -> bool:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    try:
        return exchange(f"{_url(host, port)}/healthz", time.monotonic() + 1).status == 200
    except NoAnswer:
        return False


def _url(host: str, port: int) -> str:
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
