"""The names under which results are cached."""

import dataclasses
import hashlib
from datetime import datetime
from typing import Any

import msgspec
import numpy as np

from openshop import Instance, __version__
from openshop.model.rules import Weights


def fingerprint(instance: Instance) -> str:
    """Of the parsed instance, its options and the solver's version: spelling makes no difference."""
    digest = hashlib.sha256(__version__.encode())
    _feed(digest, instance)
    return digest.hexdigest()


def text_fingerprint(text: bytes) -> str:
    """Of the request as sent, so that an exact repeat need not be parsed."""
    digest = hashlib.sha256(b"text " + __version__.encode())
    digest.update(text)
    return digest.hexdigest()


def _feed(digest: Any, value: Any) -> None:
    if isinstance(value, np.ndarray):
        digest.update(f"{value.dtype.char}{value.shape}".encode())
        digest.update(np.ascontiguousarray(value))
    elif dataclasses.is_dataclass(value):
        digest.update(type(value).__name__.encode())
        for field in vars(value).values():
            _feed(digest, field)
    elif isinstance(value, Weights):  # a default is 1 where a given weight is 1.0
        _feed(digest, np.array(value, float))
    elif isinstance(value, dict):  # whose keys need not be texts
        _feed(digest, list(value.items()))
    elif isinstance(value, datetime):
        _feed(digest, value.isoformat())
    else:
        digest.update(msgspec.json.encode(list(value) if isinstance(value, range) else value) + b"\n")
