"""The compiled loop that tries each operation alone in each shift of one machine."""

from typing import Any

import numba
import numpy as np

from openshop.compiling import compiled
from openshop.proofs.duties import DUTY

LIMITS = ("max_steps", "max_duration", "max_travel", "max_distance")

# One operation as one machine would do it. The ways are the least from its start, and to its end.
VISIT = np.dtype(
    [
        ("operation", "i8"),
        ("only_duty", "i8"),
        ("at_base", "?"),
        ("duration", "f8"),
        ("setup", "f8"),
        ("out", "f8"),
        ("back", "f8"),
        ("distance", "f8"),  # out and back
        ("fits", "?"),  # the answer: whether some shift has room for it
    ]
)

# What is found for one operation, over all machines.
FIT = np.dtype(
    [
        ("arrival", "f8"),
        ("earliest", "f8"),
        ("latest", "f8"),
        ("finish", "f8"),
        ("way_back", "f8"),
        # Of the shifts that have time for it but break a limit, the one that comes nearest.
        ("miss", "f8"),  # what it needs, as a multiple of what the limit leaves
        ("missed_duty", "i8"),
        ("missed_limit", "i8"),  # a position in LIMITS
        ("excess", "f8"),
    ]
)

_ARGUMENTS = (np.zeros(0, DUTY), np.zeros(0, VISIT), np.zeros(0, np.intp), np.zeros((2, 3)), np.zeros(0, FIT))


@compiled(tuple(map(numba.typeof, _ARGUMENTS)), lean=True)
def fit_alone(duties: Any, visits: Any, first_window: Any, windows: Any, fits: Any) -> None:
    """The duties share their start and end. `windows` has each operation's, by their opening."""
    for visit in visits:
        fit, way_in = fits[visit.operation], visit.out + visit.setup
        for duty in duties:
            if visit.only_duty >= 0 and visit.only_duty != duty.number:
                continue
            if (visit.at_base and duty.has_left) or duty.opens > duty.until:
                continue
            last_start = duty.until - visit.back - visit.duration
            fit.arrival = min(fit.arrival, duty.opens + way_in)
            if visit.fits and duty.opens >= fit.finish and last_start <= fit.latest:
                continue
            earliest, latest = np.inf, -np.inf
            for k in range(first_window[visit.operation], first_window[visit.operation + 1]):
                start = max(windows[k, 0], duty.opens + way_in)
                closes = min(windows[k, 1], windows[k, 2] - visit.duration)
                if start <= closes and start + visit.duration + visit.back <= duty.until:
                    earliest, latest = min(earliest, start), max(latest, start, min(closes, last_start))
            finish = earliest + visit.duration + visit.back
            if finish == np.inf:
                continue

            duration = way_in + visit.duration + visit.back
            if not np.isnan(duty.departure):
                duration = finish - duty.departure
            needs = (1.0, duration, visit.out + visit.back, visit.distance)
            rooms = (duty.steps, duty.max_duration, duty.travel, duty.distance)
            within_limits = True
            for limit in range(4):
                if needs[limit] > rooms[limit]:
                    within_limits, miss = False, needs[limit] / max(rooms[limit], 1e-100)
                    if miss < fit.miss:
                        fit.miss, fit.missed_duty, fit.missed_limit = miss, duty.number, limit
                        fit.excess = needs[limit] - rooms[limit]
            if within_limits:
                visit.fits = True
                fit.earliest, fit.latest = min(fit.earliest, earliest), max(fit.latest, latest)
                fit.finish, fit.way_back = min(fit.finish, finish), min(fit.way_back, visit.back)
