"""Small general instances by CP-SAT, started from a known schedule.

CP-SAT takes integers. Times that are not on a decimal grid are scaled by a power of two and rounded
down, which can only shorten a schedule, so its bound holds. Its schedule is timed again on the true times.
"""

import math
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from openshop.model.clock import Clock
from openshop.model.numeric import Floats, Ints, steps_per_unit
from openshop.model.schedule import Schedule, timed_route
from openshop.model.solution import Route
from openshop.network.stops import Stops

_HORIZON_BITS = 40
_ONE_WORKER_OPERATIONS = 24  # starting a portfolio takes longer than solving these


class ExactModel:
    def __init__(self, stops: Stops, depots: Ints, known: Schedule) -> None:
        self.stops, self.shop, self.depots, self.known = stops, stops.shop, depots, known
        self._jobs = [np.flatnonzero(row) for row in self.shop.needed]
        self._times = [self._times_of(machine) for machine in range(self.shop.machines)]
        self._choose_scale()
        self.model, self._solver = cp_model.CpModel(), cp_model.CpSolver()
        self._horizon = self._whole(np.array(known.makespan)) + (0 if self._grid else 1)
        self.makespan = self.model.new_int_var(0, self._horizon, "makespan")
        self._add_depot()
        self._add_operations()
        self._arcs = [self._add_route(machine) for machine in range(self.shop.machines)]
        self.model.add(self.makespan >= math.floor(known.bound * self._scale))
        self.model.add_hint(self.makespan, self._horizon)
        self.model.minimize(self.makespan)

    def solve(self, clock: Clock) -> tuple[float, tuple[int, list[Route]] | None]:
        """A bound for the model's depots, and the depot and routes of the best schedule found."""
        solver = self._solver
        solver.parameters.max_time_in_seconds = clock.left
        solver.parameters.num_workers = 1 if self.shop.needed.sum() <= _ONE_WORKER_OPERATIONS else 4
        solver.parameters.catch_sigint_signal = False
        solver.parameters.cp_model_probing_level = 0
        # CP-SAT 9.15 sums coefficients in 32 bits in this step, and then proves false optima.
        solver.parameters.presolve_inclusion_work_limit = 0
        status = solver.solve(self.model)
        # The known schedule is a solution, so nothing else, "infeasible" included, proves anything.
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return 0.0, None
        bound = solver.best_objective_bound / self._scale
        return math.ceil(bound) if self._integral else bound, self._timed(solver)

    def stop(self) -> None:
        """From another thread: makes a running `solve` return what it has."""
        self._solver.stop_search()

    def _times_of(self, machine: int) -> tuple[Floats, Floats, Floats]:
        """Among its jobs, from each depot to them, and from them to each depot."""
        jobs, homes = self.stops.of_job[self._jobs[machine]], self.stops.at(self.depots)[:, None]
        pairs = ((jobs[:, None], jobs), (homes, jobs), (jobs, homes))
        # A leg that outlasts the known schedule is out of the question, however long.
        longest = np.ceil(self.known.makespan) + 1
        among, out, back = (np.minimum(self.stops.between(machine, *pair), longest) for pair in pairs)
        return among, out, back

    def _choose_scale(self) -> None:
        values = [self.shop.work.ravel(), *(part.ravel() for times in self._times for part in times)]
        self._grid = steps_per_unit(np.concatenate(values)) or 0
        self._integral = self._grid == 1
        if self._grid * self.known.makespan > 2**_HORIZON_BITS:
            self._grid = 0
        self._scale = self._grid or 2.0 ** min(_HORIZON_BITS - int(np.frexp(self.known.makespan)[1]), 1000)

    def _whole(self, times: Floats) -> Any:
        scaled = np.minimum(times * self._scale, 2.0 ** (_HORIZON_BITS + 2))
        return (np.rint(scaled) if self._grid else np.floor(scaled)).astype(np.int64).tolist()

    def _add_depot(self) -> None:
        self._at_depot = [self.model.new_bool_var("") for _ in self.depots]
        self.model.add_exactly_one(self._at_depot)
        for chosen, depot in zip(self._at_depot, self.depots, strict=True):
            self.model.add_hint(chosen, bool(depot == self.known.depot))

    def _add_operations(self) -> None:
        """A machine does one job at a time, and a job takes one machine at a time, at length 0 too."""
        self._work = self._whole(self.shop.work)
        self._starts: dict[tuple[int, int], Any] = {}
        by_job: dict[int, list[Any]] = {}
        for machine, route in enumerate(self.known.routes):
            intervals = []
            for job, hint in zip(route.jobs.tolist(), self._whole(route.start), strict=True):
                length = self._work[machine][job]
                start = self._starts[machine, job] = self.model.new_int_var(0, self._horizon - length, "")
                self.model.add_hint(start, hint)
                intervals.append(self.model.new_fixed_size_interval_var(start, length, ""))
                by_job.setdefault(job, []).append(intervals[-1])
            self.model.add_no_overlap(intervals)
        for intervals in by_job.values():
            self.model.add_no_overlap(intervals)

    def _add_route(self, machine: int) -> list[tuple[int, int, Any]]:
        """Returns the arcs of its circuit, in which the depot is the last node; none without travel."""
        model, jobs = self.model, self._jobs[machine].tolist()
        among, out, back = map(self._whole, self._times[machine])
        starts = [self._starts[machine, job] for job in jobs]
        ends = [start + self._work[machine][job] for start, job in zip(starts, jobs, strict=True)]
        there = [self._by_depot([row[k] for row in out]) for k in range(len(jobs))]
        home = [self._by_depot([row[k] for row in back]) for k in range(len(jobs))]
        for k in range(len(jobs)):
            model.add(starts[k] >= there[k])
            model.add(self.makespan >= ends[k] + home[k])
        if not self._times[machine][0].any():
            return []

        depot = len(jobs)
        known = [depot, *np.searchsorted(jobs, self.known.routes[machine].jobs).tolist()]
        known_next = dict(zip(known, [*known[1:], depot], strict=True))
        nodes = range(depot + 1)
        arcs = [(tail, head, model.new_bool_var("")) for tail in nodes for head in nodes if tail != head]
        model.add_circuit(arcs)
        least_out, least_back = np.min(out, axis=0).tolist(), np.min(back, axis=0).tolist()
        lengths = []
        for tail, head, used in arcs:
            model.add_hint(used, known_next[tail] == head)
            if depot in (tail, head):
                lengths.append(least_out[head] if tail == depot else least_back[tail])
            else:
                lengths.append(among[tail][head])
                model.add(starts[head] >= ends[tail] + among[tail][head]).only_enforce_if(used)
        # Implied, but it lets the solver reason about the tour as a whole.
        travel = cp_model.LinearExpr.weighted_sum([used for _, _, used in arcs], lengths)
        model.add(self.makespan >= sum(self._work[machine]) + travel)
        return arcs

    def _by_depot(self, times: list[int]) -> Any:
        return times[0] if len(set(times)) == 1 else cp_model.LinearExpr.weighted_sum(self._at_depot, times)

    def _timed(self, solver: Any) -> tuple[int, list[Route]]:
        """Keeps the solver's orders, on machines and on jobs, and starts everything as early as it can."""
        depot = int(self.depots[[solver.value(chosen) for chosen in self._at_depot].index(1)])
        spans = {
            (machine, job): (solver.value(start), solver.value(start) + self._work[machine][job])
            for (machine, job), start in self._starts.items()
        }
        orders = []
        for machine, jobs in enumerate(self._jobs):
            following = {tail: head for tail, head, used in self._arcs[machine] if solver.value(used)}
            path = [len(jobs)]
            while len(path) <= len(jobs) and following:
                path.append(following[path[-1]])
            by_start = sorted(jobs.tolist(), key=lambda job: spans[machine, job])
            orders.append(jobs[path[1:]] if following else np.array(by_start, np.intp))

        work = self.shop.work
        legs = [self.stops.legs(machine, depot, order) for machine, order in enumerate(orders)]
        ready, free, starts = [row[0] for row in legs], np.zeros(work.shape[1]), np.zeros(work.shape)
        steps = [
            (spans[machine, job], step, machine, job)
            for machine, order in enumerate(orders)
            for step, job in enumerate(order.tolist())
        ]
        for _, step, machine, job in sorted(steps):
            starts[machine, job] = max(ready[machine], free[job])
            free[job] = starts[machine, job] + work[machine, job]
            ready[machine] = free[job] + legs[machine][step + 1]
        return depot, [
            timed_route(order, work[machine, order], legs[machine], starts[machine, order])
            for machine, order in enumerate(orders)
        ]
