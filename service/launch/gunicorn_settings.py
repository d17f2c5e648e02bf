"""gunicorn's settings, which it reads through `service.gunicorn_conf`."""

import logging
from typing import Any

from gunicorn.glogging import Logger

import service.api.app  # noqa: F401 (with the rest, while the collector rests)
from openshop.solver import preload
from service.api.backend import threads_needed
from service.settings import read_settings
from service.webhooks.courier import Courier
from worker.logs import configure_logging
from worker.processes import die_with_parent, loading

_settings = read_settings()


class _JsonLogger(Logger):
    def setup(self, cfg: Any) -> None:
        configure_logging()
        self.loglevel = logging.WARNING
        self.error_log.setLevel(logging.WARNING)
        self.error_log.propagate = True


wsgi_app = "service.api.app:create_app()"
worker_class = "gthread"
workers = _settings.api_processes
threads = threads_needed(_settings)
preload_app = True
timeout = 120
graceful_timeout = 10
keepalive = 5
limit_request_line = 8190  # the most that it allows: an import's options can be long
control_socket_disable = True
logger_class = _JsonLogger


def on_starting(_: Any) -> None:
    with loading():
        preload()


def post_fork(server: Any, _: Any) -> None:
    die_with_parent(server.pid)


def post_worker_init(worker: Any) -> None:
    if _settings.webhook_secret:
        Courier(worker.wsgi.extensions["openshop"].ledger, _settings).start()
