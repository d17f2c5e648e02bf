"""One worker process. `openshop worker` starts these, and starts them again when they end."""

import gc
import logging
import os
import sys

from redis import RedisError

import worker.runner  # noqa: F401 (loaded once here, not in each horse)
from openshop.solver import preload
from worker.logs import configure_logging
from worker.rq_worker import ChunkWorker
from worker.store.chunks import LEASE_SECONDS
from worker.store.connection import patient


def main() -> None:
    configure_logging()
    gc.disable()  # loading makes many objects and little garbage
    preload()
    gc.freeze()  # or each horse's collector would copy every page of its parent
    gc.enable()
    lease_seconds = int(os.environ.get("OPENSHOP_LEASE_SECONDS", LEASE_SECONDS))
    try:
        ChunkWorker(patient(os.environ["REDIS_URL"]), lease_seconds).work(logging_level="ERROR")
    except RedisError as error:
        logging.getLogger("worker").error("Redis is not available: %s", error)
        sys.exit(1)


main()
