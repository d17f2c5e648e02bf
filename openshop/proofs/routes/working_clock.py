"""Time less the breaks, on which the pricing of routes needs no rule for them."""

from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Floats
from openshop.model.rules import Break
from openshop.problem.day import Day, Duty


class WorkingClock(NamedTuple):
    """It shows the time since 0, less the breaks that a route has taken by then."""

    breaks: tuple[Break, ...]
    due: tuple[Break, ...]  # those that a route has surely begun, if it is not over by their latest start

    @classmethod
    def of(cls, day: Day, duty: Duty) -> "WorkingClock":
        due = (pause for pause in duty.breaks if pause.opens >= duty.opens)
        return cls(duty.breaks, tuple(pause._replace(start_by=day.lenient(pause.start_by)) for pause in due))

    def least(self, times: Floats) -> Floats:
        """No route shows less at these times, or later."""
        return times - sum(np.clip(times - pause.opens, 0, pause.duration) for pause in self.breaks)

    def most(self, times: Floats) -> Floats:
        """No route that is not yet over shows more at these times, or earlier."""
        most = self._with_latest_breaks(times)
        for pause in self.due:
            most = np.maximum(most, self._with_latest_breaks(np.minimum(times, pause.start_by)))
        return most

    def _with_latest_breaks(self, times: Floats) -> Floats:
        return times - sum(np.clip(times - pause.start_by, 0, pause.duration) for pause in self.due)
