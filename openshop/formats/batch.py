"""Splits a batch into the texts of its instances, without parsing them: a bad one must fail alone."""

import json
import re
from itertools import islice

import msgspec

from openshop.formats.json_text import as_utf8, outline, parse_json
from openshop.model import limits
from openshop.model.errors import InvalidInput, LimitExceeded, quote

_LINE = re.compile(rb"\S[^\n]*")
_ENVELOPE_START = re.compile(rb'\s*\{\s*"instances"')


class _Envelope(msgspec.Struct, forbid_unknown_fields=True):
    instances: list[msgspec.Raw]


def split_batch(text: bytes, lines: bool | None = None) -> list[bytes]:
    """`lines` says whether the text is JSON Lines; None finds out."""
    text = as_utf8(text)
    if lines is None:
        lines = not _ENVELOPE_START.match(text)
    if lines:
        items = [line[0] for line in islice(_LINE.finditer(text), limits.BATCH_INSTANCES + 1)]
        _enforce_count(len(items))
    else:
        items = _from_envelope(text)
    if not items:
        raise InvalidInput.at("/instances", "Expected at least one instance.")
    return items


def _enforce_count(count: int) -> None:
    if count > limits.BATCH_INSTANCES:
        detail = f"More instances than the limit of {limits.BATCH_INSTANCES:,} in a batch."
        raise LimitExceeded.at("/instances", detail)


def _from_envelope(text: bytes) -> list[bytes]:
    size = outline(text)
    _enforce_count(size.second_level_commas + 1)
    try:
        return list(map(bytes, msgspec.json.decode(text, type=_Envelope).instances))
    except (msgspec.DecodeError, RecursionError, UnicodeError):
        # The full parser words the error, or lets an instance with a NaN through to fail alone.
        document = parse_json(text)
    if not isinstance(document, dict) or not isinstance(document.get("instances"), list):
        raise InvalidInput.at("/instances", 'Expected {"instances": [...]}, or JSON Lines by Content-Type.')
    for name in document.keys() - {"instances"}:
        raise InvalidInput.at("", f"Unknown field {quote(name)}: a batch has only 'instances'.")
    return [json.dumps(instance).encode() for instance in document["instances"]]
