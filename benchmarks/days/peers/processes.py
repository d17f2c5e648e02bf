"""Runs a peer in fresh processes, so that its native libraries never meet ours."""

import importlib
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from benchmarks.days.peers.problem import CORES, Problem, Reply
from benchmarks.days.peers.routing import BREAKS, MAX_DURATION, PAID_TIME, PRIZES, Routing


class Peer(NamedTuple):
    name: str
    module: str
    copies: int = 1  # run at once with different seeds, so that a single thread does not leave a core idle
    routing_rules: tuple[str, ...] | None = None  # those that it has; None where it is no routing solver


PYVRP = Peer("PyVRP", "with_pyvrp", CORES, (PAID_TIME, MAX_DURATION, PRIZES))
VROOM = Peer("VROOM", "with_vroom", routing_rules=(BREAKS,))
CP_SAT = Peer("CP-SAT", "with_cp_sat")


def ask(peer: Peer, problem: Problem | Routing, seconds: float) -> tuple[list[Reply], float]:
    """The copies' replies, and the slowest one's seconds, without starting Python and importing."""
    with ProcessPoolExecutor(peer.copies, multiprocessing.get_context("spawn")) as pool:
        running = [pool.submit(_timed, peer, problem, seconds, seed) for seed in range(1, peer.copies + 1)]
        results = [copy.result() for copy in running]
    return [reply for reply, _ in results], max(took for _, took in results)


def _timed(peer: Peer, problem: Problem | Routing, seconds: float, seed: int) -> tuple[Reply, float]:
    module = importlib.import_module(f"{__package__}.{peer.module}")
    began = time.perf_counter()
    return module.solve(problem, seconds, seed), time.perf_counter() - began
