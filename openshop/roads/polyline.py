"""Encoded polylines with six decimals, as both engines give them."""

import numpy as np

from openshop.model.numeric import Floats


def decode(text: str) -> Floats:
    """Rows of latitude and longitude. Raises `ValueError`."""
    numbers, value, shift = [], 0, 0
    for character in text:
        if not 0 <= (group := ord(character) - 63) < 64 or shift > 30:
            raise ValueError("Not a polyline.")
        value, shift = value | (group & 31) << shift, shift + 5
        if group < 32:
            numbers.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return np.array(numbers, np.int64).reshape(-1, 2).cumsum(axis=0) / 1e6


def checked(text: object) -> str:
    """A shape is stored for good, so it must be readable."""
    if not isinstance(text, str) or not len(points := decode(text)) or (np.abs(points) > (90, 180)).any():
        raise ValueError("Not a polyline.")
    return text
