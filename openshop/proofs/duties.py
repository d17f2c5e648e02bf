"""A day's duties as columns, for the proofs that look at thousands of them at once."""

from math import inf, nan

import numpy as np

from openshop.model.numeric import Floats
from openshop.problem.day import ROUNDING, Day

LENIENCE = 1 + 10 * ROUNDING  # a sum of legs or amounts may pass its limit by its rounding alone

DUTY = np.dtype(
    [
        ("number", "i8"),
        ("machine", "i8"),
        ("start", "i8"),
        ("end", "i8"),
        ("has_left", "?"),  # so it can load no further delivery
        ("opens", "f8"),
        ("until", "f8"),
        ("departure", "f8"),  # NaN where it may still be chosen
        ("max_duration", "f8"),
        # What the machine's other limits leave, after what the route has done already.
        ("steps", "f8"),
        ("travel", "f8"),
        ("distance", "f8"),
    ]
)


class Duties:
    def __init__(self, day: Day) -> None:
        rows = []
        for number, (duty, opening) in enumerate(zip(day.duties, day.past.openings, strict=True)):
            limits = day.rules.machines[duty.machine].limits
            rows.append(
                (
                    number,
                    duty.machine,
                    duty.start,
                    duty.end,
                    opening.has_left,
                    duty.opens,
                    day.lenient(duty.until),
                    nan if duty.departure is None else duty.departure,
                    limits.max_duration * LENIENCE,
                    limits.max_steps - duty.done.steps,
                    limits.max_travel * LENIENCE - duty.done.travel - duty.lead,
                    limits.max_distance * LENIENCE - duty.done.distance - duty.lead_distance,
                )
            )
        self.table = np.array(rows, DUTY)

        # (duties, goods): the capacity that is not taken by what it has picked up already.
        self.capacity: Floats = day.goods.capacity[self.table["machine"]] * LENIENCE
        for room, duty in zip(self.capacity, day.duties, strict=True):
            if duty.carried:
                room -= duty.carried

        # (breaks, 3, duties): each one's duration, opening and latest start. Absent ones never fall due.
        most = max((len(duty.breaks) for duty in day.duties), default=0)
        padded = [(*duty.breaks, *[(0, inf, inf)] * (most - len(duty.breaks))) for duty in day.duties]
        self.breaks: Floats = np.array(padded, float).reshape(len(padded), most, 3).transpose(1, 2, 0)
        if not day.whole:
            self.breaks[:, 2] *= 1 + ROUNDING

    @property
    def are_limited(self) -> bool:
        """Whether some route can run out of time, steps, travel or room for goods."""
        limits = (self.capacity, *(self.table[name] for name in ("until", "max_duration", "steps", "travel")))
        return any((limit < inf).any() for limit in limits)
