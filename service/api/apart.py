"""Runs long shortest-path work in a process of its own, which ends when its caller leaves or time is up.

On a thread it could not be ended, and would hold up the process's other requests.
"""

import os
import pickle
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from flask import request
from werkzeug.exceptions import ClientDisconnected

from openshop import Instance, LimitExceeded
from service.api.bodies import solving_slot
from service.api.sizing import has_quick_paths

T = TypeVar("T")
SECONDS = 120
_LOOK_SECONDS = 0.2


def bounded(function: Callable[..., T], instance: Instance, *arguments: Any) -> T:
    """`function(instance, *arguments)` in a solving slot, and apart unless the instance's paths are quick."""
    with solving_slot():
        if has_quick_paths(instance):
            return function(instance, *arguments)
        return _apart(function, instance, *arguments)


def _apart(function: Callable[..., T], *arguments: Any) -> T:
    command = [sys.executable, "-m", "service.one_call", str(os.getpid())]
    deadline, answer = time.monotonic() + SECONDS, None
    with tempfile.TemporaryFile() as call:  # a pipe would block until the child had read it all
        pickle.dump((function, arguments), call)
        call.seek(0)
        child = subprocess.Popen(command, stdin=call, stdout=subprocess.PIPE)
    with child:
        try:
            while answer is None:
                if _caller_has_left():
                    raise ClientDisconnected
                if time.monotonic() > deadline:
                    detail = f"This takes more than the limit of {SECONDS} s. The command line has none."
                    raise LimitExceeded.at("", detail)
                with suppress(subprocess.TimeoutExpired):
                    answer, _ = child.communicate(timeout=_LOOK_SECONDS)
        finally:
            child.kill()
    if child.returncode == -signal.SIGKILL:  # by the system
        raise MemoryError
    result = pickle.loads(answer)
    if isinstance(result, Exception):
        raise result
    return result


def _caller_has_left() -> bool:
    if not (connection := request.environ.get("gunicorn.socket")):
        return False
    try:
        return not socket.socket.recv(connection, 1, socket.MSG_PEEK | socket.MSG_DONTWAIT)
    except BlockingIOError:
        return False
    except OSError:
        return True
