"""Runs the LP solver HiGHS: on its own thread, on well-scaled costs, and within the time limit."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, TypeVar

import highspy
import numpy as np

from openshop.model.clock import LOOK_SECONDS, Clock
from openshop.model.numeric import Floats

_TYPICAL_COST = 1e4  # what the average leg is scaled to, far above the solver's tolerances
_LARGEST_COST = 1e12
_SMALLEST_UNIT = 1e-300  # a unit of 0 gives costs of NaN, on which HiGHS hangs past any time limit
_RUN_SECONDS = 1
Status = highspy.HighsModelStatus
T = TypeVar("T")


def warm_highs() -> highspy.Highs:
    """For a programme that is changed a little and solved again, many times."""
    highs = highspy.Highs()
    for option, value in (("output_flag", False), ("threads", 1), ("presolve", "off")):
        highs.setOptionValue(option, value)
    highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)  # Devex restarts cheaply
    return highs


def cost_unit(length: float, sites: int) -> float:
    """What times are divided by before HiGHS sees them. `length` is that of any tour."""
    return max(length / sites / _TYPICAL_COST, _SMALLEST_UNIT)


def scaled(times: Floats, unit: float) -> Floats:
    return np.minimum(times, _LARGEST_COST * unit) / unit


def entries(dense: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, Floats]:
    """Row by row, as HiGHS takes them: the count, the rows' starts, the columns, the values."""
    rows, columns = np.divmod(np.flatnonzero(dense != 0), max(1, dense.shape[1]))
    starts = np.searchsorted(rows, np.arange(len(dense))).astype(np.int32)
    return len(rows), starts, columns.astype(np.int32), dense[rows, columns].astype(float)


def apart_from_caller(
    work: Callable[[], T], clock: Clock, meanwhile: Callable[[], None] | None = None
) -> T | None:
    """Runs work that uses HiGHS on a thread of its own.

    HiGHS keeps a scheduler per thread, and refuses a run that asks for another number of threads than
    the first did. On the caller's thread, our runs and theirs would fail each other.

    If the caller stops the solve, this returns None at once, and the work ends in the background.
    """
    pool = ThreadPoolExecutor(1)
    try:
        running = pool.submit(work)
        while not wait([running], LOOK_SECONDS).done:
            if clock.halted:
                return None
            if meanwhile:
                meanwhile()
        return running.result()
    except BaseException:  # such as Ctrl-C
        clock.stop()
        raise
    finally:
        pool.shutdown(wait=not clock.halted)


def run_highs(highs: highspy.Highs, clock: Clock) -> Any:
    """Solves until done or until the clock runs out, and returns HiGHS's status.

    A caller may stop the clock at any moment, but HiGHS reads its time limit only at the start. So it runs
    in short spells, each from the last one's basis. Its interrupt callback would need the GIL at every pivot.
    """
    seconds = _RUN_SECONDS
    while True:
        highs.setOptionValue("time_limit", highs.getRunTime() + min(clock.left, seconds))
        highs.run()
        if (status := highs.getModelStatus()) != Status.kTimeLimit or clock.expired:
            return status
        seconds += _RUN_SECONDS  # in case getting started takes it all
