"""Five linear-time algorithms for two machines without travel. Each reaches max(loads, longest job).

They take the durations as a (2, n) array; a and b are its rows, as in the thesis, whose three
misprints docs/algorithms.md lists.
"""

from collections.abc import Callable
from itertools import permutations

import numpy as np

from openshop.model.numeric import Floats, rotate
from openshop.model.schedule import timed_route
from openshop.model.solution import Route
from openshop.thesis.a_prime import best_diagonal, diagonal_routes


def algorithm_a(work: Floats) -> list[Route]:
    """A′ without travel: the jobs keep their cyclic order (Theorem 1)."""
    return diagonal_routes(np.arange(work.shape[1]), work, None, *best_diagonal(work, None))


def gonzalez_sahni(work: Floats) -> list[Route]:
    """Splits the jobs into those with a ≤ b and those with a > b.

    The diagonal job is the one with the largest min(a, b). Its set comes first, and then the other.
    """
    a, b = work
    diagonal = int(np.minimum(a, b).argmax())
    leader = int(a[diagonal] <= b[diagonal])
    rank = ((a > b) if leader else (a <= b)).view(np.int8)
    rank[diagonal] = -1
    jobs = rank.argsort(kind="stable")  # a radix sort, so linear
    return diagonal_routes(jobs, work.take(jobs, axis=1), None, 0, leader)


def pinedo_schrage(work: Floats) -> list[Route]:
    """No machine waits while it could work. The longest operation is put off for as long as possible.

    The other machine starts with that operation's job.
    """
    late, longest = divmod(int(work.argmax()), work.shape[1])
    early = 1 - late
    rest = [job for job in range(work.shape[1] - 1, -1, -1) if job != longest]
    # Stacks, with a machine's first choice on top. Side 0 is the early machine, which wins ties.
    pending = ([*rest, longest], [longest, *rest])
    durations = (memoryview(work[early]), memoryview(work[late]))
    orders: tuple[list[int], list[int]] = ([], [])
    last_start, now, current = [0.0, 0.0], [0.0, 0.0], [-1, -1]
    while pending[0] or pending[1]:
        side = 0 if pending[0] and (now[0] <= now[1] or not pending[1]) else 1
        stack = pending[side]
        job = stack.pop()
        if job == current[1 - side] and now[1 - side] > now[side]:
            if stack:
                job, stack[-1] = stack[-1], job
            else:
                now[side] = now[1 - side]
        orders[side].append(job)
        last_start[side], current[side] = now[side], job
        now[side] += durations[side][job]

    routes = {}
    for side, machine in enumerate((early, late)):
        jobs, release = np.array(orders[side]), np.zeros(work.shape[1])
        release[-1] = last_start[side]  # a machine with a choice never waits
        routes[machine] = timed_route(jobs, work[machine, jobs], None, release)
    return [routes[0], routes[1]]


def de_werra(work: Floats) -> list[Route]:
    """Three blocks, none longer than the bound: M1 takes them as 1, 2, 3 and M2 as 2, 3, 1."""
    middle = _jobs_within_bound(work)
    blocks = (slice(middle), slice(middle, middle + 1), slice(middle + 1, None))
    sums = [work[:, block].sum(axis=1) for block in blocks]

    def makespan(order: tuple[int, ...]) -> float:
        (a1, b1), (a2, b2), (a3, b3) = (sums[block] for block in order)
        return max(max(max(a1, b2) + a2, b2 + b3) + a3, max(b2 + b3, a1) + b1)

    count = work.shape[1]
    order = [blocks[block].indices(count) for block in min(permutations(range(3)), key=makespan)]
    first = len(range(*order[0]))
    on_m1 = np.concatenate([np.arange(*block) for block in order])
    on_m2 = rotate(on_m1, first)
    a, b = work[0].take(on_m1), work[1].take(on_m2)

    def after(elsewhere: Floats) -> Floats:
        release = np.zeros(count)
        np.cumsum(elsewhere, out=release[count - len(elsewhere) :])
        return release

    # The first block runs a → b, the others b → a.
    return [
        timed_route(on_m1, a, None, after(b[: count - first])),
        timed_route(on_m2, b, None, after(a[:first])),
    ]


def _jobs_within_bound(work: Floats) -> int:
    lengths = work.sum(axis=0)
    bound = max(work.sum(axis=1).max(), lengths.max())
    return int(np.searchsorted(np.cumsum(lengths, out=lengths), bound, side="right"))


def soper(work: Floats) -> list[Route]:
    """Leaves out each job in turn until the flow shop of the others fits, then makes that job diagonal."""
    diagonal = _first_that_can_be_left_out(work) if work.shape[1] > 1 else 0
    return diagonal_routes(np.arange(work.shape[1]), work, None, diagonal, 1)


def _first_that_can_be_left_out(work: Floats) -> int:
    a, b = work
    paths = np.cumsum(a[:-1]) + np.cumsum(b[-2::-1])[::-1]
    critical = int(paths.argmax())
    # Turn t leaves out job t − 1. The critical path stays the same until its own job is left out.
    changes = np.concatenate(([0], np.append(b[-1], b[:critical])[:critical] - a[:critical]))
    fits = paths[critical] + np.cumsum(changes) <= work.sum(axis=1).max()
    turn = int(fits.argmax()) if fits.any() else critical + 1
    return (turn - 1) % len(a)


CLASSICAL: dict[str, Callable[[Floats], list[Route]]] = {
    "a": algorithm_a,
    "gonzalez_sahni": gonzalez_sahni,
    "pinedo_schrage": pinedo_schrage,
    "de_werra": de_werra,
    "soper": soper,
}
