"""VROOM, for equal crews by travel. It has no makespan."""

import time
from datetime import timedelta

import vroom

from benchmarks.days.peers.problem import CORES, Answer, Problem

# The timeout is shared among a level's searches, 32 at level 5, and may cut them all short.
# So a low level goes first, whose few searches can finish, and the highest gets what time is left.
_EXPLORATION_LEVELS = (1, 5)


def solve(problem: Problem, seconds: float, seed: int) -> Answer | None:
    """VROOM takes no seed."""
    deadline, solutions = time.perf_counter() + seconds, []
    for level in _EXPLORATION_LEVELS:
        if (left := deadline - time.perf_counter()) > seconds / 10:
            solutions.append(_stated(problem).solve(level, CORES, timedelta(seconds=left)))
    steps = min(solutions, key=lambda own: (own.summary.unassigned, own.summary.cost)).routes
    routes = steps[steps["type"] == "job"].groupby("vehicle_id")["location_index"]
    return Answer({int(crew): places.tolist() for crew, places in routes})


def _stated(problem: Problem) -> vroom.Input:
    stated, shift = vroom.Input(), vroom.TimeWindow(0, problem.horizon)
    stated.set_durations_matrix("car", problem.travel.astype("uint32", order="C"))
    for crew in range(problem.crews):
        stated.add_vehicle(vroom.Vehicle(crew, problem.depot, problem.depot, time_window=shift))
    for place, (duration, window) in enumerate(zip(problem.durations, problem.windows, strict=True)):
        windows = [vroom.TimeWindow(*window)]
        stated.add_job(vroom.Job(place, place, default_service=duration, time_windows=windows))
    return stated
