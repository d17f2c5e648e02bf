"""Real processes for tests and benchmarks: `openshop serve`, `openshop worker` and a Redis of its own."""

import contextlib
import json
import os
import re
import signal
import socket
import sys
import time
from pathlib import Path

import psutil
import requests
from redis import Redis, RedisError

from worker.store.embedded import server_binary

OPENSHOP = str(Path(sys.executable).with_name("openshop"))
ASYNC = {"Prefer": "respond-async"}
ENDED = ("done", "failed", "cancelled")


def until(condition, seconds=60, pause=0.05):
    """The first true value of `condition`."""
    began = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - began
        assert waited < seconds, f"still waiting after {seconds} s"
        time.sleep(pause * min(1 + waited, 3))  # asking takes processor time from what is awaited
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def environment(redis_url=None, **settings):
    """This process's environment, with only the given settings."""
    plain = {
        name: value for name, value in os.environ.items() if not name.startswith(("OPENSHOP_", "REDIS_"))
    }
    given = {f"OPENSHOP_{name.upper()}": str(value) for name, value in settings.items()}
    return plain | given | ({"REDIS_URL": redis_url} if redis_url else {})


def heed_ctrl_c():
    """For a child of tests that a shell runs in the background, where it would ignore the signal."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def is_running(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def cpu_seconds(process):
    """Tells that a process is at work, however busy the machine is."""
    with contextlib.suppress(psutil.NoSuchProcess):
        return sum(process.cpu_times()[:2])
    return 0


class Program:
    """A command that runs in `folder` and writes to a log there, as a context manager."""

    start_seconds = 120

    def __init__(self, folder, command, variables=None, port=None):
        """It is ready once it listens on `port` or, without one, says so."""
        self.port = port
        self.folder, self.command, self.variables = Path(folder), list(map(str, command)), variables
        self.folder.mkdir(parents=True, exist_ok=True)
        self.log = self.folder / f"{id(self)}.log"

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.stop()

    def start(self):
        with self.log.open("wb") as log:
            self.process = psutil.Popen(
                self.command, cwd=self.folder, env=self.variables, stdout=log, stderr=log
            )
        try:
            until(lambda: self.ready() or self.process.poll() is not None, self.start_seconds)
            assert self.process.poll() is None, self.log.read_text()
        except BaseException:
            self.stop()
            raise
        return self

    def ready(self):
        if self.port:
            with socket.socket() as probe:
                return not probe.connect_ex(("127.0.0.1", self.port))
        return "openshop is " in self.log.read_text()

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
        self.process.wait(40)

    def family(self):
        return [self.process, *self.process.children(recursive=True)]

    def kill_all(self):
        family = self.family()
        for process in family:
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()
        until(lambda: not any(map(is_running, family)))
        self.process.wait()

    def children(self, mark):
        """The direct children whose command line has `mark`."""
        found = []
        for child in self.process.children():
            with contextlib.suppress(psutil.NoSuchProcess):
                if mark in " ".join(child.cmdline()):
                    found.append(child)
        return found

    def horses(self):
        return [horse for worker in self.children("-m worker") for horse in worker.children()]

    def log_entries(self):
        return [json.loads(line) for line in self.log.read_text().splitlines() if line.startswith("{")]


class RedisServer(Program):
    DURABLE = ("--appendonly", "yes", "--appendfsync", "no")

    def __init__(self, folder, *flags):
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}"
        self.client = Redis.from_url(self.url, retry=None)
        super().__init__(
            folder, [server_binary(), "--bind", "127.0.0.1", "--port", port, "--save", "", *flags]
        )

    def ready(self):
        with contextlib.suppress(RedisError):
            return self.client.ping()


class Workers(Program):
    def __init__(self, folder, redis_url, count=1):
        super().__init__(folder, [OPENSHOP, "worker", "--workers", count], environment(redis_url))


class Service(Program):
    def __init__(self, folder, redis_url=None, command=(OPENSHOP, "serve"), **settings):
        settings = {"port": 0, "workers": 1, "api_processes": 1, **settings}
        super().__init__(folder, command, environment(redis_url, **settings))
        self.redis_url = redis_url
        self.session = requests.Session()
        self.session.trust_env = False

    def ready(self):
        if found := re.search(r"listening on (\S+)", self.log.read_text()):
            self.url = found[1]
        return bool(found)

    def stop(self):
        self.session.close()  # gunicorn would wait for the idle connection
        super().stop()

    @property
    def redis(self):
        url = self.redis_url or self.children("gunicorn")[0].environ()["REDIS_URL"]
        return Redis.from_url(url, protocol=2)  # as the service does

    def request(self, method, path, **arguments):
        return self.session.request(method, self.url + path, **{"timeout": 60, **arguments})

    def get(self, path, **arguments):
        return self.request("GET", path, **arguments)

    def post(self, path, json=None, **arguments):
        return self.request("POST", path, json=json, **arguments)

    def delete(self, path, **arguments):
        return self.request("DELETE", path, **arguments)

    def submit(self, work, headers=None):
        """Where to poll for an instance or, given a list, a batch."""
        route, body = ("/v1/batches", {"instances": work}) if isinstance(work, list) else ("/v1/solve", work)
        response = self.post(route, body, headers=ASYNC | (headers or {}))
        assert response.status_code == 202, response.text
        return response.headers["Location"]

    def wait(self, location, states=ENDED, seconds=90, **arguments):
        def reached():
            with contextlib.suppress(requests.ConnectionError):
                progress = self.get(location, **arguments).json()
                return progress.get("state") in states and progress

        return until(reached, seconds)

    def results(self, batch, **headers):
        response = self.get(f"{batch}/results", headers={"Accept": "application/x-ndjson", **headers})
        return [json.loads(line) for line in response.content.splitlines()]

    def wait_for_workers(self, count):
        until(lambda: self.get("/readyz").json().get("workers") == count)
