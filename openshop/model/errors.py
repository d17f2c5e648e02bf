"""What the library raises for input that it cannot take."""

import difflib
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple, Self

MAX_ERRORS = 20  # in one answer


class Fault(NamedTuple):
    """One thing that is wrong, and where: `pointer` is a JSON Pointer into the input."""

    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InvalidInput(ValueError):
    """The input is no valid instance, plan or file. `errors` lists the faults."""

    def __init__(self, *errors: Fault) -> None:
        super().__init__(*errors)
        self.errors = list(errors)

    def __str__(self) -> str:
        more = len(self.errors) - 1
        return f"{self.errors[0]} (and {more} more)" if more else str(self.errors[0])

    @classmethod
    def at(cls, pointer: str, detail: str) -> Self:
        return cls(Fault(pointer, detail))

    def below(self, prefix: str) -> Self:
        """The same faults, for input that sits at `prefix` in a larger document."""
        return type(self)(*(Fault(prefix + fault.pointer, fault.detail) for fault in self.errors))


class LimitExceeded(InvalidInput):
    """The input is past a stated limit."""


class NotJson(InvalidInput):
    """The input is not JSON at all."""


class EngineUnavailable(Exception):
    """The routing engine is down, or gives no usable answer."""


class EngineSlow(EngineUnavailable):
    def __init__(self, message: str = "The routing engine did not answer in time.") -> None:
        super().__init__(message)


class EngineBusy(EngineSlow):
    """It asks for a longer pause than there is time for."""

    def __init__(self, seconds: float) -> None:
        super().__init__(f"The routing engine asks for a pause of {seconds:.0f} s.")
        self.seconds = seconds


def quote(value: object) -> str:
    """A user's value, short and on one line, for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known name, or nothing."""
    names = {str(candidate).lower(): candidate for candidate in islice(known, 5000)}
    close = difflib.get_close_matches(str(name)[:100].lower(), names, n=1)
    return f" Did you mean {quote(names[close[0]])}?" if close else ""
