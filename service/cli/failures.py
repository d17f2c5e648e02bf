"""The library's errors as one line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from openshop import EngineUnavailable, InvalidInput
from openshop.exports import label
from openshop.imports import ImportOptionsSchema
from service.cli.exits import BadInput, Unavailable


@contextmanager
def one_line_errors() -> Iterator[None]:
    try:
        yield
    except InvalidInput as error:
        raise BadInput(label(_in_flags(error))) from error
    except EngineUnavailable as error:
        raise Unavailable(str(error)) from error
    except BrokenPipeError:
        raise  # click ends quietly on this
    except OSError as error:
        raise BadInput(label(f"{error.filename or 'A file'}: {error.strerror}.")) from error


def flag(option: str) -> str:
    return "--" + option.replace("_", "-")


def _in_flags(error: InvalidInput) -> str:
    options, first = ImportOptionsSchema().fields, error.errors[0]
    if first.pointer.startswith("/files"):
        return first.detail + (f" (and {len(error.errors) - 1} more)" if error.errors[1:] else "")
    if first.pointer[1:] not in options:
        return str(error)
    text = " ".join(fault.detail for fault in error.errors)
    if "Give " not in text:
        return f"{flag(first.pointer[1:])}: {text}"
    return re.sub(rf"(?<=[Gg]ive )({'|'.join(options)})\b", lambda found: flag(found[0]), text)
