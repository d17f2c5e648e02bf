"""numba, for the loops that numpy cannot do. Modules that use it are imported only when needed."""

import logging
from collections.abc import Callable
from typing import Any

import numba
from numba.core import event

# Without reference counts, passing a tuple of arrays costs no atomic operations. Nothing may allocate.
_LEAN = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Notice(event.Listener):
    """Says once why nothing seems to happen. Loading from the cache is no event."""

    given = False

    def on_start(self, _: event.Event) -> None:
        if not self.given:
            self.given = True
            logging.getLogger(__name__).warning(
                "Compiling the solver for its first use: up to a minute or two."
            )

    def on_end(self, _: event.Event) -> None:
        pass


_NOTICE = _Notice()


def compiled(*signatures: Any, lean: bool = False) -> Callable[[Any], Any]:
    """Compiles at import, or loads from numba's cache, so that no later call waits."""
    options = {"nogil": True, **(_LEAN if lean else {})}

    def decorate(function: Any) -> Any:
        with event.install_listener("numba:compile", _NOTICE):
            try:
                return numba.njit(list(signatures), cache=True, **options)(function)
            except RuntimeError:  # no folder to keep the cache in
                return numba.njit(list(signatures), **options)(function)

    return decorate


def kernel(function: Any, inline: bool = False) -> Any:
    """A function that only lean compiled code may call. It is compiled with its first caller."""
    dispatcher = numba.njit(no_cpython_wrapper=True, forceinline=inline, **_LEAN)(function)
    template_for = dispatcher.get_call_template
    # numba would compile it again for each width of integer, and for each constant.
    dispatcher.get_call_template = lambda kinds, named: template_for(tuple(map(_widened, kinds)), named)
    return dispatcher


def inlined(function: Any) -> Any:
    """A `kernel` that is too short to be worth a call."""
    return kernel(function, inline=True)


def _widened(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)
