"""Which workers are alive. As a program, it is a container's health check: is one alive on this host?"""

import os
import socket
import sys
from datetime import UTC, datetime, timedelta

from redis import Redis
from rq import Worker

from worker.store.chunks import LEASE_SECONDS, Chunks
from worker.store.connection import impatient


def live_worker_hosts(redis: Redis) -> list[str | None]:
    recently = datetime.now(UTC) - timedelta(seconds=LEASE_SECONDS)
    workers = Worker.all(queue=Chunks(redis).queue)
    return [
        worker.hostname for worker in workers if worker.last_heartbeat and worker.last_heartbeat > recently
    ]


if __name__ == "__main__":
    sys.exit(socket.gethostname() not in live_worker_hosts(impatient(os.environ["REDIS_URL"], 3)))
