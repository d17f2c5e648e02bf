"""Slow, plain answers for a working day. Nothing here imports the product."""

from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple

import highspy
import pytest

from tests.day_rules import Day, Used, operation

NOISE = 1e-10  # absolute, for the small times of tiny days
REASONS = {"no_skill", "window", "shift", "link", "pin", "no_room", "penalty", "capacity", "limit", "machine"}


class Best(NamedTuple):
    left_out: int  # required jobs
    cost: float
    travel: float
    plan: dict
    missing: tuple  # those left out, counted by priority, the highest first


_NONE = Best(inf, inf, inf, {}, (inf,))


class _Pause(NamedTuple):
    route: int
    position: int


def best_day(instance):
    """Tries every set of jobs, every route and place for each operation and break, and every order at a job.

    Each such choice leaves only least and greatest distances between starts. Their earliest solution is
    best in every term but paid time, and choosing more never makes it earlier, which is what prunes.
    """
    day, best = Day(instance), _NONE
    busy = sorted({job for job, _ in day.duration})
    choices = [set(jobs) for count in range(len(busy) + 1) for jobs in combinations(busy, count)]
    for left_out in sorted(choices, key=day.missing):
        if day.missing(left_out) <= best.missing and not _has_orphans(day, left_out):
            best = _Search(day, left_out, best).run([[] for _ in day.shifts])
    return best


def cost_as_planned(instance, plan):
    """The cost of a plan with a route for each shift, or None where it breaks a rule.

    Its starts become pins. What is left to search is where the breaks go, if it gives none.
    """
    day = Day(instance)
    routes = [list(map(operation, route["steps"])) for route in plan["routes"]]
    done = [op for route in routes for op in route]
    left_out = {job for job, _ in day.duration} - {job for job, _ in done}
    whole = sorted(done) == sorted(op for op in day.duration if op[0] not in left_out)
    able = all(day.may_do(shift, op) for shift, ops in zip(day.shifts, routes, strict=True) for op in ops)
    if not (whole and able) or _required(day, left_out) or _has_orphans(day, left_out):
        return None
    ends = {}
    for r, (shift, route) in enumerate(zip(day.shifts, plan["routes"], strict=True)):
        day.pinned_starts += [(operation(step), step["start"]) for step in route["steps"]]
        if "breaks" in route and route["steps"]:
            starts = [pause["start"] for pause in route["breaks"]]
            for k, (start, (duration, opens, start_by)) in enumerate(zip(starts, shift.breaks, strict=False)):
                if not in_order(opens, start, start_by):
                    return None
                shift.breaks[k] = duration, start, start
            pauses = [(start, start + pause[0]) for start, pause in zip(starts, shift.breaks, strict=False)]
            if not in_order(*(time for pause in pauses for time in pause)):
                return None
            ends[r] = min((start_by for *_, start_by in shift.breaks[len(starts) :]), default=inf)
            del shift.breaks[len(starts) :]
    day.shifts = [
        shift._replace(until=min(shift.until, ends.get(r, inf))) for r, shift in enumerate(day.shifts)
    ]
    best = _Search(day, left_out, _NONE).run(routes)
    return best.cost if best.plan else None


def cheapest_completion(instance, plan, left_out):
    """The least cost with the jobs that the plan lacks put in, but for `left_out`. Infinite if none fits.

    The plan's steps keep their routes and their order there. Every place of each break is tried too.
    """
    routes = [list(map(operation, route["steps"])) for route in plan["routes"]]
    return _Search(Day(instance), set(left_out), _NONE).run(routes).cost


def _has_orphans(day, left_out):
    needs = [*day.links, *day.shipments, *((then, first) for first, then, _ in day.shipments)]
    return any(first[0] in left_out and then[0] not in left_out for first, then, *_ in needs)


def _required(day, jobs):
    return sum("penalty" not in day.jobs[job] for job in jobs)


class _Node(NamedTuple):
    """The choices made so far."""

    routes: list  # each a list of operations and pauses
    ends: dict  # a route's latest finish, once it is to take no more breaks
    at_home: dict  # how many of a route's breaks come before it leaves, where that matters
    turns: list  # pairs of operations at one job, in their order
    windows: dict  # the one window that an operation is held to


class _Timing(NamedTuple):
    """Events are operations, pauses, ("leaves", r) and a route's finish, r."""

    earliest: dict
    latest: dict
    arcs: list  # (first, then, least time between them)
    spans: dict  # by operation
    lengths: dict
    totals: dict  # by route: its travel, its distance, and its least duration


class _Search:
    def __init__(self, day, left_out, best):
        self.day, self.left_out, self.best = day, left_out, best
        self.ops = [op for op in day.duration if op[0] not in left_out]
        self.ops.sort(key=lambda op: sum(day.may_do(shift, op) for shift in day.shifts))
        self.missing = day.missing(left_out)
        machines = [day.machines[shift.machine] for shift in day.shifts]
        self.costs = [
            {name: day.weights["expenses"] * price for name, price in machine.get("costs", {}).items()}
            for machine in machines
        ]
        self.longest = [machine.get("max_duration", inf) for machine in machines]
        self.is_paid = any(costs.get("per_time") for costs in self.costs)

    def run(self, routes):
        self.extend(_Node(routes, {}, {}, [], {}))
        return self.best

    def extend(self, node):
        day, ops = self.day, [[item for item in route if item in self.ops] for route in node.routes]
        complete = sum(map(len, ops)) == len(self.ops)
        if complete and not day.keeps_staffing(ops):
            return
        timing = self.timing(node, ops, complete)
        if (times := _earliest(timing)) is None:
            return
        travel = sum(travel for travel, *_ in timing.totals.values())
        used = self.used(ops, timing, times, waits_count=False)
        if not all(day.keeps_limits(shift, one) for shift, one in zip(day.shifts, used, strict=True) if one):
            return
        if not self.improves(cost := self.cost(used, times, travel), travel):
            return
        choices = self.route_choices(node, ops)
        if choices is None and self.is_paid:
            times = self.cheapest(timing, times)
            cost = self.cost(self.used(ops, timing, times, waits_count=True), times, travel)
            if not self.improves(cost, travel):
                return
        if choices is None and (choices := self.time_choices(node, timing, times)) is None:
            self.best = Best(sum(self.missing), cost, travel, self.plan(node, times), self.missing)
        for choice in choices or []:
            self.extend(choice)

    def improves(self, cost, travel):
        best = self.best
        noise = NOISE * (100 if self.is_paid else 1)
        return (
            self.missing < best.missing
            or cost < best.cost - noise
            or (cost <= best.cost + noise and travel < best.travel)
        )

    def used(self, ops, timing, times, waits_count):
        used = [None] * len(ops)
        for r, (travel, distance, least) in timing.totals.items():
            departure = times["leaves", r] if waits_count else times[r] - least
            used[r] = Used(ops[r], departure, times[r], travel, distance)
        return used

    def cost(self, used, times, travel):
        day, finishes = self.day, [one.finish for one in used if one]
        terms = day.terms({op: times[op] for op in self.ops}, finishes, travel, self.left_out)
        return day.cost(terms | day.priced_terms(used))

    def route_choices(self, node, ops):
        """The ways to place the next operation or break; None where all have their place."""
        day, routes = self.day, node.routes

        def inserted(r, item, first_place):
            return [
                node._replace(routes=[*routes[:r], [*routes[r][:k], item, *routes[r][k:]], *routes[r + 1 :]])
                for k in range(len(routes[r]), first_place - 1, -1)
            ]

        for op in self.ops:
            if not any(op in route for route in routes):
                able = [r for r, shift in enumerate(day.shifts) if day.may_do(shift, op)]
                return [choice for r in able for choice in inserted(r, op, 0)]
        for r, (route, shift) in enumerate(zip(routes, day.shifts, strict=True)):
            places = [k for k, item in enumerate(route) if isinstance(item, _Pause)]
            if route and r not in node.ends and len(places) < len(shift.breaks):
                end = min(start_by for *_, start_by in shift.breaks[len(places) :])
                after = places[-1] + 1 if places else 0
                return [node._replace(ends=node.ends | {r: end}), *inserted(r, _Pause(r, len(places)), after)]
            counts_duration = self.costs[r].get("per_time") or self.longest[r] < inf
            if route and route[0] != ops[r][0] and counts_duration and r not in node.at_home:
                counts = range(route.index(ops[r][0]), -1, -1)
                return [node._replace(at_home=node.at_home | {r: count}) for count in counts]
        return None

    def time_choices(self, node, timing, times):
        """The ways to mend a start between two windows, or two machines at one job; None if there is none."""
        for op, spans in timing.spans.items():
            if _next_opening(spans, times[op]) > times[op] + NOISE:
                return [node._replace(windows=node.windows | {op: span}) for span in spans]
        for p, q in combinations(self.ops, 2):
            shared = min(times[p] + timing.lengths[p] - times[q], times[q] + timing.lengths[q] - times[p])
            if self.day.exclusive(p, q) and shared > 10 * NOISE:
                return [node._replace(turns=[*node.turns, pair]) for pair in ((p, q), (q, p))]
        return None

    def timing(self, node, ops, complete):
        """Until it is `complete`, a route takes the shortest ways: more work may open a way round."""
        day = self.day
        lengths = {
            op: day.length(shift, op) for shift, own in zip(day.shifts, ops, strict=True) for op in own
        }
        spans = {op: day.spans(op, lengths.get(op, 0)) for op in self.ops}
        spans |= {op: [span] for op, span in node.windows.items()}
        arcs = [(first, then, lengths[first]) for first, then in node.turns]
        for first, then, least, most in day.lags(lengths):
            if then in spans:
                arcs += [(first, then, least), *([(then, first, -most)] if most < inf else [])]
        timing = _Timing(dict.fromkeys(self.ops, 0), {}, arcs, spans, lengths, {})
        for op, start in day.pinned_starts:
            if op in spans:
                timing.earliest[op] = max(timing.earliest[op], start)
                timing.latest[op] = min(timing.latest.get(op, inf), start)
        for r, own in enumerate(ops):
            if own:
                self.add_route(timing, node, r, own, complete)
        return timing

    def add_route(self, timing, node, r, ops, complete):
        day, shift, route = self.day, self.day.shifts[r], node.routes[r]
        places, leaves = [day.place[op] for op in ops], ("leaves", r)
        times, distances = (shift.times, shift.distances) if complete else day.shortest_ways[r]
        legs = shift.legs(places, times)
        ways = [leg + setup for leg, setup in zip(legs, [*day.setups(shift, ops), 0], strict=True)]
        least = sum(ways) + sum(timing.lengths[op] for op in ops)
        timing.totals[r] = sum(legs), sum(shift.legs(places, distances)), least
        timing.earliest.update({leaves: shift.opens, ("opens", r): shift.opens, r: 0})
        timing.latest[r] = min(shift.until, node.ends.get(r, inf))
        if self.longest[r] < inf and (r in node.at_home or route[0] == ops[0]):
            timing.arcs.append((r, leaves, -self.longest[r]))
        at_home = node.at_home.get(r, 0)
        previous, length = ("opens", r), 0
        left, busy = previous, 0  # the last stop, and the work and pauses since its start
        for item in [*route[:at_home], leaves, *route[at_home:], r]:
            timing.arcs.append((previous, item, length))
            if isinstance(item, _Pause):
                length, timing.earliest[item], timing.latest[item] = shift.breaks[item.position]
                busy += length
            else:
                timing.arcs.append((left, item, busy + (0 if item == leaves else ways.pop(0))))
                left, length = item, timing.lengths.get(item, 0)
                busy = length
            previous = item

    def cheapest(self, timing, earliest):
        """Where time is paid, the best times are those of a linear programme. It ignores gaps in windows."""
        day, highs = self.day, highspy.Highs()
        highs.silent()
        latest = timing.latest | {
            op: min(timing.latest.get(op, inf), max(last for _, last in spans))
            for op, spans in timing.spans.items()
        }
        columns, costs, rows = {}, [], []

        def column(name, cost, low=0, high=inf):
            columns[name] = len(costs)
            costs.append((cost, low, max(low, high)))

        for event, time in earliest.items():
            r = event[1] if isinstance(event, tuple) and event[0] == "leaves" else event
            rate = self.costs[r].get("per_time", 0) if r in timing.totals else 0
            column(event, rate if r is event else -rate, time, latest.get(event, inf))
        column("makespan", day.weights["makespan"])
        column("max_lateness", day.weights["max_lateness"])
        for r in timing.totals:
            column(("overtime", r), self.costs[r].get("per_overtime", 0))
            rows += [(r, "makespan", 0), (r, ("overtime", r), -day.shifts[r].overtime_from)]
        for op in self.ops:
            column(("late", op), day.weights["lateness"])
            rows += [(op, ("late", op), -day.due[op]), (op, "max_lateness", -day.due[op])]
        for cost, low, high in costs:
            highs.addCol(cost, low, high, 0, [], [])
        for first, then, least in timing.arcs + rows:
            highs.addRow(least, inf, 2, [columns[first], columns[then]], [-1, 1])
        with ThreadPoolExecutor(1) as pool:  # HiGHS keeps a scheduler for each thread
            pool.submit(highs.run).result()
        assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        values = highs.getSolution().col_value
        return {event: values[columns[event]] for event in earliest}

    def plan(self, node, times):
        return {
            "routes": [
                {
                    "machine": shift.machine,
                    "shift": shift.position,
                    "steps": [
                        {"job": op[0], "skill": op[1], "start": times[op]} for op in route if op in self.ops
                    ],
                    "breaks": [{"start": times[item]} for item in route if isinstance(item, _Pause)],
                }
                for route, shift in zip(node.routes, self.day.shifts, strict=True)
            ]
        }


def _earliest(timing):
    """The earliest time of each event; None where the rules contradict each other."""
    times = dict(timing.earliest)
    while all(max(totals) < inf for totals in timing.totals.values()) and _settle(times, timing.arcs):
        if any(times[item] > limit + NOISE for item, limit in timing.latest.items()):
            return None
        opened = {op: _next_opening(spans, times[op]) for op, spans in timing.spans.items()}
        if inf in opened.values():
            return None
        if all(times[op] == time for op, time in opened.items()):
            return times
        times |= opened
    return None


def _settle(times, arcs):
    """Bellman–Ford. False where the times would rise for ever."""
    for _ in range(len(times) + 1):
        settled = True
        for first, then, distance in arcs:
            if times[first] + distance > times[then] + NOISE / 100:
                times[then], settled = times[first] + distance, False
        if settled:
            return True
    return False


def _next_opening(windows, time):
    return min((max(time, first) for first, last in windows if max(time, first) <= last + NOISE), default=inf)


def about(value):
    return pytest.approx(value, rel=1e-9, abs=1e-9)


def in_order(*times):
    return all(earlier <= later or earlier == about(later) for earlier, later in pairwise(times))


def assert_sound_day(instance, solution):
    """The solution keeps every promise of the contract that needs no optimum to check."""
    day, routes = Day(instance), solution["routes"]
    assert [(str(route["machine"]), route["shift"]) for route in routes] == [one[:2] for one in day.shifts]
    left_out = [str(entry["job"]) for entry in solution["unassigned"]]
    assert len(set(left_out) & set(day.jobs)) == len(left_out)
    steps = [step for route in routes for step in route["steps"]]
    assert sorted(map(operation, steps)) == sorted(op for op in day.duration if op[0] not in left_out)
    used = [_assert_route(day, shift, route) for shift, route in zip(day.shifts, routes, strict=True)]
    assert day.keeps_staffing([one.ops if one else [] for one in used])
    starts = {operation(step): step["start"] for step in steps}
    _assert_starts(day, starts, {operation(step): step["end"] - step["start"] for step in steps})
    for entry in solution["unassigned"]:
        _assert_reason(day, entry)

    finishes = [route["finish"] for route in routes if route["steps"]]
    terms = day.terms(starts, finishes, sum(route["travel"] for route in routes), left_out)
    terms |= day.priced_terms(used)
    shown = {name: term for name, term in terms.items() if name in solution["terms"] or day.weights[name]}
    assert {name: solution["terms"].get(name, 0) for name in shown} == about(shown)
    assert solution["makespan"] == about(terms["makespan"])
    assert solution["cost"] == about(day.cost(terms))
    cost, bound, gap, status = (solution[name] for name in ("cost", "lower_bound", "gap", "status"))
    if _required(day, left_out):
        assert status in ("infeasible", "incomplete")
        assert (bound, gap) == (None, None)
    else:
        assert 0 <= bound <= cost
        assert status == ("optimal" if bound == cost else "feasible")
        assert gap == (about(cost / bound - 1) if bound else None if cost else 0)


def _assert_route(day, shift, route):
    steps, pauses = route["steps"], [(pause["start"], pause["end"]) for pause in route["breaks"]]
    if not steps:
        assert (route["work"], route["travel"], route["wait"], pauses) == (0, 0, 0, [])
        return None
    ops = list(map(operation, steps))
    places, setups = [day.place[op] for op in ops], day.setups(shift, ops)
    legs = shift.legs(places)
    free = departure = route["departure"]
    for op, step, leg, setup in zip(ops, steps, legs, setups, strict=False):
        assert day.may_do(shift, op)
        assert step["arrival"] == about(drive(free, leg + setup, pauses))
        assert in_order(step["arrival"], step["start"])
        assert step["end"] == about(step["start"] + day.length(shift, op))
        assert step["late"] == about(max(0, step["start"] - day.due[op]))
        assert all(in_order(end, step["start"]) or in_order(step["end"], start) for start, end in pauses)
        free = step["end"]
    finish = route["finish"]
    assert finish == about(drive(free, legs[-1], pauses))
    assert in_order(shift.opens, departure, finish, shift.until)
    assert departure == about(_latest_departure(steps[0]["start"], legs[0] + setups[0], pauses))

    assert len(pauses) <= len(shift.breaks)
    assert in_order(*(time for pause in pauses for time in pause))
    for (start, end), (duration, opens, start_by) in zip(pauses, shift.breaks, strict=False):
        assert in_order(opens, start, start_by)
        assert end == about(start + duration)
    assert all(in_order(finish, start_by) for *_, start_by in shift.breaks[len(pauses) :])

    assert route["work"] == about(sum(day.length(shift, op) for op in ops))
    assert route["travel"] == about(sum(legs))
    resting = sum(end - start for start, end in pauses if in_order(departure, start, end, finish))
    busy = route["work"] + route["travel"] + sum(setups)
    assert finish == about(departure + busy + route["wait"] + resting)
    used = Used(ops, departure, finish, sum(legs), sum(shift.legs(places, shift.distances)))
    assert route.get("distance", used.distance) == about(used.distance)
    assert day.keeps_limits(shift, used)
    return used


def drive(leaves, leg, pauses):
    """When it arrives. It stands still during each pause."""
    for start, end in pauses:
        if in_order(leaves + leg, start):
            break
        if in_order(leaves, start):
            leaves, leg = end, leg - (start - leaves)
    return leaves + leg


def _latest_departure(arrives, leg, pauses):
    for start, end in reversed(pauses):
        if in_order(end, arrives) and not in_order(end, arrives - leg):
            arrives, leg = start, leg - (arrives - end)
    return arrives - leg


def _assert_starts(day, starts, lengths):
    for op, start in starts.items():
        assert any(in_order(first, start, last) for first, last in day.spans(op, lengths[op]))
    for op, start in day.pinned_starts:
        assert starts.get(op, start) == about(start)
    assert all(first in starts for first, then, *_ in day.links if then in starts)
    for first, then, least, most in day.lags(lengths):
        if then in starts:
            assert in_order(starts[first] + least, starts[then], starts[first] + most)
    for p, q in combinations(starts, 2):
        if day.exclusive(p, q):
            assert any(in_order(starts[u] + lengths[u], starts[v]) for u, v in ((p, q), (q, p)))


def _assert_reason(day, entry):
    job, reason = str(entry["job"]), entry["reason"]
    assert reason in REASONS
    assert entry["detail"].endswith(".")
    if reason == "penalty":
        assert "penalty" in day.jobs[job]
    if reason == "no_skill":
        needed = {skill for name, skill in day.duration if name == job}
        assert needed - {skill for shift in day.shifts for skill in shift.skills}
