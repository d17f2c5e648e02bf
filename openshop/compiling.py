"""numba, for the loops that numpy cannot do. Modules that use it are imported only when needed."""

import hashlib
import inspect
import logging
import os
import pickle
import stat
import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import event, typeinfer
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

# Without reference counts, passing a tuple of arrays costs no atomic operations. Nothing may allocate.
_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Notice(event.Listener):
    """Says once why nothing seems to happen. Loading from the cache is no event."""

    def __init__(self) -> None:
        self._said: set[str] = set()

    def say(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            logging.getLogger(__name__).warning(message)

    def on_start(self, _: event.Event) -> None:
        self.say("Compiling the solver for its first use: up to a minute or two.")

    def on_end(self, _: event.Event) -> None:
        pass


_NOTICE = _Notice()


class _Cache(NullCache):
    """Keeps one function's machine code, in a file for each signature, Python and processor.

    numba's own cache aborts on a damaged file, and does not read a folder that it cannot write to.
    """

    def __init__(self, function: Any, uses: Sequence[str]) -> None:
        self._source = Path(inspect.getfile(function)).absolute()
        self._name = f"{self._source.stem}.{function.__name__}"
        closure = [cell.cell_contents for cell in function.__closure__ or ()]
        files = [self._source, Path(__file__), Path(__file__).with_name("kernels.py")]
        files += map(self._source.with_name, uses)
        sources = b"".join(file.read_bytes() for file in files)
        self._stamp = hashlib.sha256(sources + dumps((numba.__version__, closure))).digest()

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        own = context.codegen().magic_tuple()
        portable = (own[0], "generic", "")  # what NUMBA_CPU_NAME=generic compiles, as for an image
        for processor in (own, portable):
            for folder in self._folders():
                with suppress(OSError):
                    content = (folder / self._file_name(signature, processor)).read_bytes()
                    checksum, code = content[:32], content[32:]
                    if checksum == self._checksum(code):
                        return CompileResult._rebuild(context, *pickle.loads(code))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses that hold only in this process
            return
        code = dumps(result._reduce())
        name = self._file_name(signature, result.codegen.magic_tuple())
        for folder in self._folders():
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                (folder / name).write_bytes(self._checksum(code) + code)
                return
        _NOTICE.say("The compiled solver cannot be kept. Set NUMBA_CACHE_DIR to a writable folder.")

    def _checksum(self, code: bytes) -> bytes:
        """It fails for a file that is stale, damaged or still being written."""
        return hashlib.sha256(self._stamp + code).digest()

    def _file_name(self, signature: Any, processor: tuple[str, ...]) -> str:
        return f"{self._name}.{_digest(signature, processor, sys.implementation.cache_tag)}.nbi"

    def _folders(self) -> Iterator[Path]:
        """All are read, and the first that allows it is written to."""
        own = f"{self._source.parent.name}-{_digest(str(self._source.parent))}"
        if numba.config.CACHE_DIR:
            yield Path(numba.config.CACHE_DIR, own)
        yield self._source.parent / "__pycache__"
        with suppress(RuntimeError):  # a user without a home
            yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "openshop", own)
        if private := _private_temporary_folder():
            yield private / own


def _digest(*parts: Any) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _private_temporary_folder() -> Path | None:
    """What is read from it gets run, so nobody else may be able to write to it."""
    with suppress(OSError, AttributeError):  # Windows has no `getuid`
        folder = Path(tempfile.gettempdir(), f"openshop-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if found.st_uid == os.getuid() and found.st_mode == stat.S_IFDIR | 0o700:
            return folder
    return None


def compiled(*signatures: Any, lean: bool = False, uses: Sequence[str] = ()) -> Callable[[Any], Any]:
    """Compiles at import, or loads from the cache, so that no later call waits.

    `uses` names the files beside its own whose kernels or constants it has, for the cache to watch.
    """
    options = {"nogil": True, **(_LEAN if lean else {})}

    def decorate(function: Any) -> Any:
        if numba.config.DISABLE_JIT:
            return function
        dispatcher = numba.njit(**options)(function)
        with suppress(OSError):  # a function without a source file is compiled each time
            dispatcher._cache = _Cache(function, uses)
        with event.install_listener("numba:compile", _NOTICE), typeinfer.register_dispatcher(dispatcher):
            for signature in signatures:
                dispatcher.compile(signature)
        dispatcher.disable_compile()
        return dispatcher

    return decorate
