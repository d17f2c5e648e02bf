"""Khramova's algorithm A′: the best two-machine schedule on a given tour, in linear time.

Both machines drive the same tour in the same direction. One job, the *diagonal* job, is at the depot. One
machine, the *leader*, does that job first and then goes round. The other machine sets off at once, so it is
ahead at all the remaining jobs, and does the diagonal job last. A′ picks the diagonal job so that the
leader never catches up.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from openshop.formats.python_input import time_columns
from openshop.model.errors import InvalidInput
from openshop.model.numeric import Floats, Ints, rotate
from openshop.model.schedule import by_machine, timed_route
from openshop.model.solution import Route


def a_prime(durations: ArrayLike, legs: ArrayLike | None = None) -> list[Route]:
    """The two routes for jobs that are listed in the order of a tour. O(n).

    `durations` and `legs` have a row per job and a column per machine. A job's leg is the time to it
    from the job before; the first job's, from the last. The makespan is the largest of the two
    machines' load plus tour, and the longest job. The depot is at the job that one route starts with
    and the other ends with.
    """
    work = time_columns(durations, "/durations/{}/{}")
    travel = None if legs is None else time_columns(legs, "/legs/{}/{}")
    if len(work) != 2 or (travel is not None and travel.shape != work.shape):
        raise InvalidInput.at("", "Expected durations and legs with a row per job and two columns.")
    return by_machine(diagonal_routes(np.arange(work.shape[1]), work, travel, *best_diagonal(work, travel)))


def best_diagonal(work: Floats, legs: Floats | None) -> tuple[int, int]:
    """The position of the diagonal job, and the leader: the busier machine, which then never waits."""
    totals = work.sum(axis=1) if legs is None else work.sum(axis=1) + legs.sum(axis=1)
    leader = int(totals[0] <= totals[1])
    return int(_lags(work, legs, leader).argmax()), leader


def diagonal_routes(jobs: Ints, work: Floats, legs: Floats | None, diagonal: int, leader: int) -> list[Route]:
    """The thesis's early schedule S(π). `work` and `legs` are (2, n), in the cyclic order of `jobs`."""
    other, after = 1 - leader, diagonal + 1
    leader_legs = other_legs = None
    if legs is not None:
        leader_legs = np.concatenate(([0], legs[leader, after:], legs[leader, :after]))
        other_legs = np.concatenate((legs[other, after:], legs[other, :after], [0]))
    ahead = timed_route(rotate(jobs, after), rotate(work[other], after), other_legs)
    release = np.concatenate(([0], ahead.end[:-1]))
    behind = timed_route(rotate(jobs, diagonal), rotate(work[leader], diagonal), leader_legs, release)

    # Only the last step can wait, for the leader's first.
    if (wait := float(behind.end[0] - ahead.start[-1])) > 0:
        start = np.append(ahead.start[:-1], behind.end[0])
        ahead.end[-1] = behind.end[0] + work[other, diagonal]
        ahead = replace(ahead, start=start, finish=float(ahead.end[-1]), wait=wait)
    return [ahead, behind] if leader else [behind, ahead]


def diagonal_makespans(work: Floats, legs: Floats, leader: int) -> Floats:
    """The makespan with each job as the diagonal one, all in O(n)."""
    totals = work.sum(axis=1) + legs.sum(axis=1)
    lags = _lags(work, legs, leader)
    # The highest lag in one round from each job: later in this round, or earlier in the next.
    peak = np.maximum.accumulate(lags[::-1])[::-1]
    next_round = np.maximum.accumulate(lags[:-1]) + (totals[1 - leader] - totals[leader])
    peak[1:] = np.maximum(peak[1:], next_round)
    return np.maximum(np.maximum(totals[1 - leader], work.sum(axis=0)), totals[leader] + (peak - lags))


def _lags(work: Floats, legs: Floats | None, leader: int) -> Floats:
    """For each job, how long the leader would have to wait there, up to a constant that all jobs share."""
    steps = work[1 - leader] - rotate(work[leader], -1)
    if legs is not None:
        steps += legs[1 - leader]
        steps -= legs[leader]
    return np.cumsum(steps, out=steps)
