"""Numbers from a URL's query."""

import math
from collections.abc import Callable
from typing import Any

from flask import request

from openshop import InvalidInput


def query_number(
    name: str, default: float, low: float, high: float, kind: Callable[[Any], Any] = float
) -> Any:
    try:
        value = kind(request.args.get(name, default))
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        what = "a whole number" if kind is int else "a number"
        span = f"from {low:g} " + ("up" if high == math.inf else f"to {high:g}")
        raise InvalidInput.at("", f"The query's `{name}` must be {what} {span}.")
    return value
