"""JSON text to Python values, within the limits on its size."""

import json
from typing import Any, NamedTuple

import msgspec
import numpy as np

from openshop.model import limits
from openshop.model.errors import LimitExceeded, NotJson

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{},"'))
_DEPTH_CHANGE = np.zeros(256, np.int8)
_DEPTH_CHANGE[list(b"[{")], _DEPTH_CHANGE[list(b"]}")] = 1, -1
_SCAN_BYTES = 1 << 20


class Outline(NamedTuple):
    """How much there is in a JSON text."""

    depth: int
    containers: int
    commas: int
    second_level_commas: int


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
    except ValueError as error:
        raise LimitExceeded.at("", f"A number is above the limit of {limits.NUMBER:.0e}.") from error


def outline(text: bytes) -> Outline:
    """Counts without parsing, so in little memory whatever the text holds."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(text.translate(None, _NOT_STRUCTURE).replace(b'""', b""), np.uint8)
    deepest = containers = commas = second_level = depth = 0
    in_string = False
    for first in range(0, len(marks), _SCAN_BYTES):
        part = marks[first : first + _SCAN_BYTES]
        quoted = np.logical_xor.accumulate(part == ord('"')) ^ in_string
        part, in_string = part[~quoted], quoted[-1]
        changes, is_comma = _DEPTH_CHANGE[part], part == ord(",")
        depths = changes.cumsum(dtype=np.int32) + depth
        deepest, depth = int(depths.max(initial=deepest)), int(depths[-1]) if part.size else depth
        containers += int(np.count_nonzero(changes > 0))
        commas += int(np.count_nonzero(is_comma))
        second_level += int(np.count_nonzero(depths[is_comma] == 2))
    return Outline(deepest, containers, commas, second_level)


def _enforce_limits(text: bytes) -> None:
    size = outline(text)
    limits.enforce(size.depth, limits.NESTING, "levels of nested JSON", "")
    limits.enforce(size.containers, limits.JSON_CONTAINERS, "JSON lists and objects", "")
    limits.enforce(size.commas, limits.JSON_VALUES, "JSON values", "")
