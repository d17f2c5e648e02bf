"""Lags between operations, from orders and links, and the sequence within a disjunctive job."""

from math import inf

from openshop.kernels import inlined
from openshop.problem.day import Day
from openshop.search.parameters import NOISE
from openshop.search.state.containers import NONE
from openshop.search.state.plan import Node, PlanState
from openshop.search.state.records import Lists, Record


class Arc(Record):
    """Its head comes at least `lag` after its tail. A greatest lag is a negative arc, backwards."""

    lag: float
    other: int  # the node at its far end
    from_end: bool  # it counts from the tail's end, not its start
    to_end: bool


class Lags(Record):
    applies: bool
    cyclic: bool  # whether a plan that holds can have a cycle of arcs
    noise: float  # relative: a start that moves by less has not moved
    incoming: Lists[Arc]  # by operation
    outgoing: Lists[Arc]


def prepare(day: Day) -> Lags:
    incoming: list[list[tuple]] = [[] for _ in range(len(day))]
    outgoing: list[list[tuple]] = [[] for _ in range(len(day))]
    for first, then, least, most, after_end in day.lags:
        outgoing[first].append((least, then, after_end, False))
        incoming[then].append((least, first, after_end, False))
        if most < inf:
            outgoing[then].append((-most, first, False, after_end))
            incoming[first].append((-most, then, False, after_end))
    return Lags(
        applies=bool(day.lags) or day.disjunctive.any(),
        cyclic=_may_have_cycles(day),
        noise=0 if day.whole else NOISE,
        incoming=Lists(Arc, incoming),
        outgoing=Lists(Arc, outgoing),
    )


def linked_operations(day: Day) -> list[int]:
    ends = {operation for lag in day.lags for operation in (lag.first, lag.then)}
    return sorted(ends.union(day.disjunctive[day.job].nonzero()[0].tolist()))


def _may_have_cycles(day: Day) -> bool:
    """By a greatest lag, or by operations that take no time, or so little that it is lost in rounding."""
    if any(lag.most < inf for lag in day.lags):
        return True
    linked = linked_operations(day)
    lost = 0 if day.whole or not linked else 1e-12 * (day.duration.sum() + day.rule_times().max())
    return bool((day.duration[linked] <= lost).any()) or any(lag.least <= lost for lag in day.start_lags)


@inlined
def between_starts(arc: Arc, tail: Node, head: Node) -> float:
    return arc.lag + (tail.duration if arc.from_end else 0.0) - (head.longest if arc.to_end else 0.0)


@inlined
def earliest(lags: Lags, plan: PlanState, node: int, time: float) -> float:
    """The first start from `time` on that its arcs and its job allow."""
    own = plan.nodes[node]
    if own.job_previous != NONE:
        time = max(time, plan.nodes[own.job_previous].end)
    for arc in lags.incoming[node]:
        other = plan.nodes[arc.other]
        allowed = other.start + between_starts(arc, other, own)
        if allowed > time + lags.noise * other.start:  # going round a cycle must not creep up by rounding
            time = allowed
    return time
