"""One worker process. `openshop worker` starts these, and starts them again when they end."""

import logging
import os
import sys

from redis import RedisError

from worker.logs import configure_logging
from worker.processes import loading
from worker.store.chunks import LEASE_SECONDS
from worker.store.connection import patient


def main() -> None:
    configure_logging()
    with loading():  # once here, not in each horse
        import worker.runner  # noqa: F401
        from openshop.solver import preload
        from worker.rq_worker import ChunkWorker

        preload()
    lease_seconds = int(os.environ.get("OPENSHOP_LEASE_SECONDS", LEASE_SECONDS))
    try:
        ChunkWorker(patient(os.environ["REDIS_URL"]), lease_seconds).work(logging_level="ERROR")
    except RedisError as error:
        logging.getLogger("worker").error("Redis is not available: %s", error)
        sys.exit(1)


main()
