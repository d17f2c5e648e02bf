"""Starts child processes, starts them again when they die, and leaves none behind."""

import contextlib
import logging
import os
import signal
import subprocess
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from worker.processes import die_with_parent

_TICK_SECONDS = 0.05
_RESTART_SECONDS = 1  # between two starts of one child
_STOP_SECONDS = 12

log = logging.getLogger(__name__)


class StartError(Exception):
    """The service cannot start. The message is one line for the user."""


class Stopped(Exception):
    """A signal asked for the end."""


@dataclass
class Child:
    name: str
    command: Sequence[str]
    environment: dict[str, str]
    descriptors: tuple[int, ...] = ()
    stops_last: bool = False
    prepare: Callable[[], None] | None = None  # before each start
    process: subprocess.Popen[bytes] | None = None
    started: float = 0


class Supervisor:
    def __init__(self, folder: Path) -> None:
        """Children run in `folder`, so that nothing in the user's own folder shadows a module."""
        self._folder = folder
        self._children: list[Child] = []
        self._stopping = False

    def __enter__(self) -> Self:
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # respect nohup
                signal.signal(number, self._request_stop)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: Any) -> bool:
        for last in (False, True):
            self._stop(
                [child.process for child in self._children if child.process and child.stops_last == last]
            )
        return kind is Stopped

    def start(self, child: Child, ready: Callable[[], bool] | None = None) -> None:
        self._children.append(child)
        self._spawn(child)
        while ready and not ready():
            if child.process and child.process.poll() is not None:
                raise StartError(f"{child.name} ended at its start with status {child.process.returncode}.")
            self._tick()

    def watch(self, every_second: Callable[[], None] = lambda: None) -> None:
        """Until a signal comes."""
        while True:
            every_second()
            for _ in range(round(1 / _TICK_SECONDS)):
                self._tick()
                self._restart_the_dead()

    def _request_stop(self, *_: Any) -> None:
        self._stopping = True

    def _tick(self) -> None:
        if self._stopping:
            raise Stopped
        time.sleep(_TICK_SECONDS)

    def _restart_the_dead(self) -> None:
        for child in self._children:
            ended = child.process and child.process.poll()
            if (
                ended is not None
                and time.monotonic() - child.started > _RESTART_SECONDS
                and not self._stopping
            ):
                log.warning("%s ended with status %s; starting it again", child.name, ended)
                self._spawn(child)

    def _spawn(self, child: Child) -> None:
        if child.prepare:
            child.prepare()
        parent = os.getpid()
        child.started = time.monotonic()
        # A session of its own keeps Ctrl-C from it, so that Redis outlasts those who still write to it.
        child.process = subprocess.Popen(
            child.command,
            env=child.environment,
            cwd=self._folder,
            pass_fds=child.descriptors,
            stdin=subprocess.DEVNULL,
            start_new_session=True,
            preexec_fn=lambda: die_with_parent(parent),
        )

    def _stop(self, processes: list[subprocess.Popen[bytes]]) -> None:
        for process in processes:
            process.terminate()
        deadline = time.monotonic() + _STOP_SECONDS
        for process in processes:
            try:
                process.wait(max(0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
                process.wait()
