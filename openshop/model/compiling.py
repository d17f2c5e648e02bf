"""numba, for the few loops that numpy cannot do. Modules that use it are imported only when needed."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(*signatures: str) -> Callable[[Any], Any]:
    """Compiles at import, or loads from numba's cache, so that no later call waits."""

    def decorate(function: Any) -> Any:
        try:
            return numba.njit(list(signatures), cache=True, nogil=True)(function)
        except RuntimeError:  # no folder to keep the cache in
            return numba.njit(list(signatures), nogil=True)(function)

    return decorate
