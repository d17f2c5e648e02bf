"""Redis's disk, as far as the API can see it. Only the embedded Redis's folder is within its reach."""

import contextlib
import os
import shutil
from pathlib import Path
from typing import Any

from redis import Redis

from worker.store.append_only import logs_in
from worker.store.records import Full

FOLDER_VARIABLE = "EMBEDDED_REDIS_FOLDER"  # by which `serve` tells gunicorn
_SPARE_BYTES = 1 << 20  # for what workers write of themselves


class Disk:
    def __init__(self, redis: Redis, folder: Path | None = None) -> None:
        self._redis, self._folder = redis, folder

    def require_space(self, size: int) -> None:
        if self._folder and shutil.disk_usage(self._folder).free < size + _SPARE_BYTES:
            raise Full("The data folder's disk has no room for more work and its results.")

    def confirm_written(self) -> None:
        """Raises `Full` unless Redis has written what it has been told so far.

        Redis acknowledges the first command that it cannot write, and refuses only those that follow.
        """
        persistence: Any = self._redis.info("persistence")
        with contextlib.suppress(OSError):
            if persistence.get("aof_last_write_status", "ok") == "ok":
                if self._folder:
                    sync_folder(self._folder)
                return
        raise Full(
            "Redis cannot write to its disk, so this request may or may not take effect. "
            "Repeat it later, under the same Idempotency-Key if it had one."
        )


def sync_folder(folder: Path) -> None:
    """Makes what the embedded Redis has written outlast a power cut."""
    for path in logs_in(folder):
        with contextlib.suppress(FileNotFoundError), path.open("rb") as file:
            os.fsync(file.fileno())
