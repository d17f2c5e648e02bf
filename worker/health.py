"""A container's health check: is a worker alive on this host?"""

import os
import socket
import sys

from redis import RedisError

from worker.store.connection import BadUrl, impatient
from worker.store.readiness import live_worker_hosts, trouble

if __name__ == "__main__":
    try:
        sys.exit(socket.gethostname() not in live_worker_hosts(impatient(os.environ["REDIS_URL"], 3)))
    except BadUrl as error:
        sys.exit(str(error))
    except RedisError as error:
        sys.exit(trouble(error))
