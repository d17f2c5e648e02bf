"""A time is a number, or a moment that counts from the instance's `start_time`."""

from datetime import datetime
from math import inf
from typing import Any

from openshop.model.errors import InvalidInput
from openshop.model.instance import SECONDS_PER, Instance
from openshop.model.phrases import when
from openshop.model.rules import Window


def read_time(instance: Instance, holder: dict[str, Any], name: str, default: Any, pointer: str) -> Any:
    value = holder.get(name)
    if not isinstance(value, datetime):
        return default if value is None else value
    if not (instance.start_time and instance.time_unit):
        raise InvalidInput.at(
            f"{pointer}/{name}", "A moment needs the instance's `start_time` to count from."
        )
    return (value - instance.start_time).total_seconds() / SECONDS_PER[instance.time_unit]


def read_span(
    instance: Instance, holder: dict[str, Any], what: str, pointer: str, *closings: str
) -> list[float]:
    """`from`, and the times that close it."""
    opens = read_time(instance, holder, "from", -inf, pointer)
    times = [read_time(instance, holder, name, inf, pointer) for name in closings]
    for name, time in zip(closings, times, strict=True):
        if time < opens:
            first, last = when(instance, opens), when(instance, time)
            detail = f"The {what} ends before it opens: `{name}` is {last}, and `from` is {first}."
            raise InvalidInput.at(f"{pointer}/{name}", detail)
    return [min(0.0, *times) if opens == -inf else opens, *times]


def read_window(instance: Instance, window: dict[str, Any], pointer: str) -> Window:
    return Window(*read_span(instance, window, "window", pointer, "start_by", "end_by"))
