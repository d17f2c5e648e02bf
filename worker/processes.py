"""What the service's processes share: a quick start, and an end with their parent."""

import ctypes
import gc
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

SHUTDOWN = threading.Event()  # set in a work horse that is to save its search and end

_PR_SET_PDEATHSIG = 1
_libc = ctypes.CDLL(None)


def die_with_parent(parent: int | None) -> None:
    """On Linux, a parent that is killed takes this process with it. Elsewhere this does nothing."""
    if sys.platform == "linux":
        _libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


@contextmanager
def loading() -> Iterator[None]:
    """For imports, which make many objects and little garbage. Once frozen, they stay shared after a fork."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
