"""Slow, plain answers for a working day. Nothing here imports the product."""

from itertools import combinations, pairwise
from math import inf
from typing import NamedTuple

import pytest

from tests.day_rules import Day, operation

NOISE = 1e-10  # absolute, for the small times of tiny days
REASONS = {"no_skill", "window", "shift", "link", "pin", "no_room", "penalty"}


class Best(NamedTuple):
    left_out: int  # required jobs
    cost: float
    travel: float
    plan: dict


class _Pause(NamedTuple):
    route: int
    position: int


def best_day(instance):
    """Tries every set of jobs, every route and place for each operation and break, and every order at a job.

    Each such choice leaves only least and greatest distances between starts. Their earliest solution is
    best in every term, and choosing more never makes it earlier, which is what prunes.
    """
    day, best = Day(instance), Best(inf, inf, inf, {})
    busy = sorted({job for job, _ in day.duration})
    choices = [set(jobs) for count in range(len(busy) + 1) for jobs in combinations(busy, count)]
    for left_out in sorted(choices, key=lambda jobs: _required(day, jobs)):
        if _required(day, left_out) <= best.left_out and not _has_orphans(day, left_out):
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
    best = _Search(day, left_out, Best(inf, inf, inf, {})).run(routes)
    return best.cost if best.plan else None


def _has_orphans(day, left_out):
    return any(first[0] in left_out and then[0] not in left_out for first, then, *_ in day.links)


def _required(day, jobs):
    return sum("penalty" not in day.jobs[job] for job in jobs)


class _Search:
    """A route is a list of operations and pauses. `ends[r]` is its latest finish, once breaks are decided."""

    def __init__(self, day, left_out, best):
        self.day, self.left_out, self.best = day, left_out, best
        self.ops = [op for op in day.duration if op[0] not in left_out]

    def run(self, routes):
        day = self.day
        links = [link for link in day.links if link[1] in self.ops]
        arcs = [(first, then, least) for first, then, least, _ in links]
        arcs += [(then, first, -most) for first, then, _, most in links if most < inf]
        self.ops.sort(key=lambda op: sum(day.may_do(shift, op) for shift in day.shifts))
        self.extend(routes, {}, arcs)
        return self.best

    def extend(self, routes, ends, arcs):
        day, timed = self.day, self.earliest(routes, ends, arcs)
        if timed is None:
            return
        times, travel = timed
        finishes = [times[r] for r, route in enumerate(routes) if route]
        cost = day.cost(day.terms({op: times[op] for op in self.ops}, finishes, travel, self.left_out))
        if cost > self.best.cost + NOISE or (cost > self.best.cost - NOISE and travel >= self.best.travel):
            return
        choices = self.choices(routes, ends, arcs, times)
        if choices is None:
            self.best = Best(_required(day, self.left_out), cost, travel, self.plan(routes, times))
        for choice in choices or []:
            self.extend(*choice)

    def choices(self, routes, ends, arcs, times):
        """The ways to settle the next open question; None where there is none."""
        day = self.day

        def inserted(r, item, first_place):
            return [
                ([*routes[:r], [*routes[r][:k], item, *routes[r][k:]], *routes[r + 1 :]], ends, arcs)
                for k in range(len(routes[r]), first_place - 1, -1)
            ]

        for op in self.ops:
            if not any(op in route for route in routes):
                able = [r for r, shift in enumerate(day.shifts) if day.may_do(shift, op)]
                return [choice for r in able for choice in inserted(r, op, 0)]
        for r, (route, shift) in enumerate(zip(routes, day.shifts, strict=True)):
            places = [k for k, item in enumerate(route) if isinstance(item, _Pause)]
            if route and r not in ends and len(places) < len(shift.breaks):
                without = {**ends, r: min(start_by for *_, start_by in shift.breaks[len(places) :])}
                after = places[-1] + 1 if places else 0
                return [(routes, without, arcs), *inserted(r, _Pause(r, len(places)), after)]
        for p, q in combinations(self.ops, 2):
            shared = min(times[p] + day.duration[p] - times[q], times[q] + day.duration[q] - times[p])
            if day.exclusive(p, q) and shared > NOISE:
                return [(routes, ends, [*arcs, (u, v, day.duration[u])]) for u, v in ((p, q), (q, p))]
        return None

    def earliest(self, routes, ends, arcs):
        """The time of each operation, pause and finish (under its route's position), and the travel."""
        day, arcs, travel = self.day, list(arcs), 0
        times, latest = dict.fromkeys(self.ops, 0), {}
        for op, start in day.pinned_starts:
            if op in times:
                times[op], latest[op] = max(times[op], start), min(latest.get(op, inf), start)
        for r, (route, shift) in enumerate(zip(routes, day.shifts, strict=True)):
            if not route:
                continue
            legs = shift.legs([day.place[item] for item in route if not isinstance(item, _Pause)])
            travel += sum(legs)
            times["opens", r], times[r] = shift.opens, 0
            latest[r] = min(shift.until, ends.get(r, inf))
            previous, length = ("opens", r), 0
            left, busy = previous, 0  # the last stop, and the work and pauses since its start
            for item in [*route, r]:
                arcs.append((previous, item, length))
                if isinstance(item, _Pause):
                    length, times[item], latest[item] = shift.breaks[item.position]
                    busy += length
                else:
                    arcs.append((left, item, busy + legs.pop(0)))
                    left, length = item, day.duration.get(item)
                    busy = length
                previous = item
        while travel < inf and _settle(times, arcs):
            if any(times[item] > limit + NOISE for item, limit in latest.items()):
                return None
            opened = {op: _next_opening(day.windows[op], times[op]) for op in self.ops}
            if inf in opened.values():
                return None
            if all(times[op] == time for op, time in opened.items()):
                return times, travel
            times |= opened
        return None

    def plan(self, routes, times):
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
                for route, shift in zip(routes, self.day.shifts, strict=True)
            ]
        }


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
    for shift, route in zip(day.shifts, routes, strict=True):
        _assert_route(day, shift, route)
    starts = {operation(step): step["start"] for step in steps}
    _assert_starts(day, starts)
    for entry in solution["unassigned"]:
        _assert_reason(day, entry)

    finishes = [route["finish"] for route in routes if route["steps"]]
    terms = day.terms(starts, finishes, sum(route["travel"] for route in routes), left_out)
    assert {name: solution["terms"][name] for name in terms} == about(terms)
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
        return
    ops = list(map(operation, steps))
    legs = shift.legs([day.place[op] for op in ops])
    free = departure = route["departure"]
    for op, step, leg in zip(ops, steps, legs, strict=False):
        assert day.may_do(shift, op)
        assert step["arrival"] == about(drive(free, leg, pauses))
        assert in_order(step["arrival"], step["start"])
        assert step["end"] == about(step["start"] + day.duration[op])
        assert step["late"] == about(max(0, step["start"] - day.due[op]))
        assert all(in_order(end, step["start"]) or in_order(step["end"], start) for start, end in pauses)
        free = step["end"]
    finish = route["finish"]
    assert finish == about(drive(free, legs[-1], pauses))
    assert in_order(shift.opens, departure, finish, shift.until)
    assert departure == about(_latest_departure(steps[0]["start"], legs[0], pauses))

    assert len(pauses) <= len(shift.breaks)
    assert in_order(*(time for pause in pauses for time in pause))
    for (start, end), (duration, opens, start_by) in zip(pauses, shift.breaks, strict=False):
        assert in_order(opens, start, start_by)
        assert end == about(start + duration)
    assert all(in_order(finish, start_by) for *_, start_by in shift.breaks[len(pauses) :])

    assert route["work"] == about(sum(day.duration[op] for op in ops))
    assert route["travel"] == about(sum(legs))
    resting = sum(end - start for start, end in pauses if in_order(departure, start, end, finish))
    assert finish == about(departure + route["work"] + route["travel"] + route["wait"] + resting)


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


def _assert_starts(day, starts):
    for op, start in starts.items():
        assert any(in_order(first, start, last) for first, last in day.windows[op])
    for op, start in day.pinned_starts:
        assert starts.get(op, start) == about(start)
    for first, then, least, most in day.links:
        if then in starts:
            assert first in starts
            assert in_order(starts[first] + least, starts[then], starts[first] + most)
    for p, q in combinations(starts, 2):
        if day.exclusive(p, q):
            assert any(in_order(starts[u] + day.duration[u], starts[v]) for u, v in ((p, q), (q, p)))


def _assert_reason(day, entry):
    job, reason = str(entry["job"]), entry["reason"]
    assert reason in REASONS
    assert entry["detail"].endswith(".")
    if reason == "penalty":
        assert "penalty" in day.jobs[job]
    if reason == "no_skill":
        needed = {skill for name, skill in day.duration if name == job}
        assert needed - {skill for shift in day.shifts for skill in shift.skills}
