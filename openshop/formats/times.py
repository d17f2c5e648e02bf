"""A time is a number, or a moment that counts from the instance's `start_time`."""

from datetime import datetime
from typing import Any

from openshop.model.errors import InvalidInput
from openshop.model.instance import SECONDS_PER, Instance


def read_time(instance: Instance, holder: dict[str, Any], name: str, default: Any, pointer: str) -> Any:
    value = holder.get(name)
    if not isinstance(value, datetime):
        return default if value is None else value
    if not (instance.start_time and instance.time_unit):
        raise InvalidInput.at(
            f"{pointer}/{name}", "A moment needs the instance's `start_time` to count from."
        )
    return (value - instance.start_time).total_seconds() / SECONDS_PER[instance.time_unit]
