"""Requests: what is planned whole or not at all.

Most are one job. Jobs that cannot do without each other, such as a shipment's two ends, form one request.
"""

from collections.abc import Collection
from math import inf

import networkx as nx
import numpy as np

from openshop.model.numeric import Floats
from openshop.problem.day import Day
from openshop.search.state.records import Lists, Record, Table


class Request(Record):
    penalty: float  # of those of its jobs that have one
    bulk: float  # how hard it is to fit in: its goods, or else its work
    rank: int  # lower goes in first: its priority, or that of what needs it. Optional ones come last
    required: bool
    needed: bool  # another request needs it
    excluded: bool  # it is proved impossible, and never tried
    has_shipments: bool


class Requests(Record):
    """A request comes after those that it needs."""

    has_needs: bool
    ranks: int  # the length of a plan's count of missing jobs
    rows: Table[Request]
    operations: Lists[int]  # by request; a shipment's source comes before its target
    counted_in: Lists[int]  # by request: for each of its required jobs, the rank in which it is missed
    needs: Lists[int]
    needed_by: Lists[int]
    request_of: Table[int]  # by operation
    job_of: Table[int]
    disjunctive: Table[bool]  # by operation: whether its job is


def prepare(day: Day, excluded: Collection[int]) -> Requests:
    jobs = _jobs_by_request(day)
    number = {job: request for request, own in enumerate(jobs) for job in own}
    needs = [
        sorted({number[other] for job in own for other in day.needs.get(job, ())} - {request})
        for request, own in enumerate(jobs)
    ]
    needed_by: list[list[int]] = [[] for _ in jobs]
    for request, others in enumerate(needs):
        for other in others:
            needed_by[other].append(request)

    counted_in, ranks = _counted_in(day, jobs)
    rank = [min(own, default=ranks) for own in counted_in]
    for request in reversed(range(len(jobs))):
        rank[request] = min([rank[request], *(rank[other] for other in needed_by[request])])
    penalties, impossible = np.where(day.penalty < inf, day.penalty, 0).tolist(), set(excluded)
    shipped = {int(day.job[haul.source]) for haul in day.goods.shipments}
    operations = Lists(int, _operations(day, jobs))
    return Requests(
        has_needs=any(needs),
        ranks=ranks,
        rows=Request.table(
            len(jobs),
            penalty=[sum(penalties[job] for job in own) for own in jobs],
            bulk=np.add.reduceat(_bulk(day)[operations.items], operations.offsets[:-1]),
            rank=rank,
            required=np.array(rank) < ranks,
            needed=list(map(bool, needed_by)),
            excluded=[not impossible.isdisjoint(own) for own in jobs],
            has_shipments=[not shipped.isdisjoint(own) for own in jobs],
        ),
        operations=operations,
        counted_in=Lists(int, counted_in),
        needs=Lists(int, needs),
        needed_by=Lists(int, needed_by),
        request_of=[number[job] for job in day.job.tolist()],
        job_of=day.job,
        disjunctive=day.disjunctive[day.job],
    )


def _jobs_by_request(day: Day) -> list[list[int]]:
    """The strong components of the jobs' needs, in topological order. A job that is done is in none."""
    needs = nx.DiGraph((other, job) for job, others in day.needs.items() for other in others)
    components = nx.condensation(needs)
    tied = [sorted(components.nodes[number]["members"]) for number in nx.topological_sort(components)]
    return [*tied, *([job] for job in np.unique(day.job).tolist() if job not in needs)]


def _counted_in(day: Day, jobs: list[list[int]]) -> tuple[list[list[int]], int]:
    """And the number of ranks.

    In a replan, two last ranks count some jobs again: those that are pinned, and those that the previous plan
    had. So among as many left out, they are the last to go, and no promised visit gives way to a cheaper one.
    """
    rank, ranks = day.rank.tolist(), len(day.missing(()))
    pinned = {pin.operation.job for pin in day.rules.pins}
    promised = {step.operation.job for step in day.rules.previous or () if not step.left_out}
    again = list(enumerate((pinned, promised), ranks)) if promised else []
    required = [[job for job in own if rank[job] >= 0] for own in jobs]
    counted = [
        [rank[job] for job in own] + [last for last, kept in again for job in own if job in kept]
        for own in required
    ]
    return counted, ranks + len(again)


def _operations(day: Day, jobs: list[list[int]]) -> list[list[int]]:
    shipments = nx.DiGraph((haul.source, haul.target) for haul in day.goods.shipments)
    order = {operation: position for position, operation in enumerate(nx.topological_sort(shipments))}
    firsts = day.first_of_job.tolist()
    rows = [[operation for job in own for operation in range(firsts[job], firsts[job + 1])] for own in jobs]
    return [sorted(row, key=lambda operation: order.get(operation, inf)) for row in rows] if order else rows


def _bulk(day: Day) -> Floats:
    """By operation. Each kind of goods counts as a share of its total."""
    amounts = day.goods.delivery + day.goods.pickup
    for haul in day.goods.shipments:
        amounts[haul.source] += haul.amount
    return (amounts / np.maximum(amounts.sum(axis=0), 1e-300)).sum(axis=1) if amounts.any() else day.duration
