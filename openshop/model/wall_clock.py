"""Times as a clock on the wall shows them, which in a time zone may be put forward or back."""

from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from openshop.model.instance import SECONDS_PER, Instance


class WallClock(NamedTuple):
    start: datetime
    unit: str
    zone: str | None

    @classmethod
    def of(cls, instance: Instance) -> "WallClock | None":
        if not (instance.start_time and instance.time_unit):
            return None
        return cls(instance.start_time, instance.time_unit, instance.time_zone)

    def at(self, time: float) -> datetime:
        """To the second. Raises `OverflowError` past the calendar's end."""
        moment = self.start + timedelta(seconds=time * SECONDS_PER[self.unit] + 0.5)
        return (moment.astimezone(ZoneInfo(self.zone)) if self.zone else moment).replace(microsecond=0)

    def put_forward(self, time: float) -> float:
        """By how much since time 0, in the unit."""
        if not self.zone:
            return 0
        try:
            later, first = (self.at(one).utcoffset() or timedelta() for one in (time, 0))
        except OverflowError:
            return 0
        return (later - first).total_seconds() / SECONDS_PER[self.unit]
