"""Runs a peer in fresh processes, so that its native libraries never meet ours."""

import importlib
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from benchmarks.days.peers.problem import CORES, Answer, Problem


class Peer(NamedTuple):
    name: str
    module: str
    copies: int = 1  # run at once with different seeds, so that a single thread does not leave a core idle


PYVRP = Peer("PyVRP", "with_pyvrp", CORES)
VROOM = Peer("VROOM", "with_vroom")
CP_SAT = Peer("CP-SAT", "with_cp_sat")


def ask(peer: Peer, problem: Problem, seconds: float) -> tuple[list[Answer], float]:
    """The copies' answers, and the slowest one's seconds, without starting Python and importing."""
    with ProcessPoolExecutor(peer.copies, multiprocessing.get_context("spawn")) as pool:
        running = [pool.submit(_timed, peer, problem, seconds, seed) for seed in range(1, peer.copies + 1)]
        results = [copy.result() for copy in running]
    return [answer for answer, _ in results if answer], max(took for _, took in results)


def _timed(peer: Peer, problem: Problem, seconds: float, seed: int) -> tuple[Answer | None, float]:
    module = importlib.import_module(f"{__package__}.{peer.module}")
    began = time.perf_counter()
    return module.solve(problem, seconds, seed), time.perf_counter() - began
