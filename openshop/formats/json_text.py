"""JSON text to Python values, within the limits on its size."""

import json
import re
from typing import Any

import msgspec
import numpy as np

from openshop import limits
from openshop.errors import LimitExceeded, NotJson

_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_DEPTH_CHANGE = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+(?:"|\\?\Z)', re.DOTALL)


def as_utf8(text: bytes) -> bytes:
    """The same JSON without a byte-order mark, and recoded if it was UTF-16 or UTF-32."""
    encoding = json.detect_encoding(text)
    try:
        return text if encoding == "utf-8" else text.decode(encoding).encode()
    except UnicodeError as error:
        raise NotJson.at("", f"Not JSON: the text is not valid {encoding}.") from error


def parse_json(text: bytes) -> Any:
    text = as_utf8(text)
    _enforce_limits(text)
    try:
        try:
            return msgspec.json.decode(text)
        except (msgspec.DecodeError, UnicodeError):
            # The standard parser names the line, and lets NaN through to be refused with a pointer.
            return json.loads(text)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise NotJson.at("", f"Not JSON: {error.msg.removesuffix(' at')} at {place}.") from error
    except UnicodeDecodeError as error:
        line = text.count(b"\n", 0, error.start) + 1
        raise NotJson.at("", f"Not JSON: line {line} is not UTF-8. Save the text as UTF-8.") from error
    except RecursionError as error:
        raise too_deep() from error
    except ValueError as error:
        raise LimitExceeded.at("", f"A number is above the limit of {limits.NUMBER:.0e}.") from error


def too_deep() -> LimitExceeded:
    return LimitExceeded.at("", f"The JSON is nested deeper than the limit of {limits.NESTING} levels.")


def _enforce_limits(text: bytes) -> None:
    if len(text) > limits.JSON_CONTAINERS:
        containers = text.count(b"[") + text.count(b"{")
        limits.enforce(containers, limits.JSON_CONTAINERS, "JSON lists and objects", "")
        limits.enforce(text.count(b","), limits.JSON_VALUES, "JSON values", "")
    # Brackets in strings do not count, but taking the strings out is slow: look first.
    if _depth(text) > limits.NESTING and _depth(_STRING.sub(b"", text)) > limits.NESTING:
        raise too_deep()


def _depth(text: bytes) -> int:
    changes = np.frombuffer(text.translate(_DEPTH_CHANGE, _NOT_BRACKETS), np.int8)
    return int(changes[: 2 * limits.JSON_CONTAINERS].cumsum(dtype=np.int32).max(initial=0))
