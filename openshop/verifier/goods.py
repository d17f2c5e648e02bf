"""The rules on what is carried: capacities, shipments, and deliveries that are on board already."""

from collections import defaultdict

import numpy as np

from openshop.model.errors import quote
from openshop.model.numeric import Floats
from openshop.model.phrases import amount
from openshop.model.rules import Amount, Operation, Rules
from openshop.verifier.findings import Findings, Visit
from openshop.verifier.roster import Roster
from openshop.verifier.rounding import before


def check_goods(rules: Rules, roster: Roster, findings: Findings) -> None:
    if rules.goods or rules.shipments:
        _Goods(rules, roster, findings).check()


class _Goods:
    def __init__(self, rules: Rules, roster: Roster, findings: Findings) -> None:
        self.rules, self.roster, self.findings = rules, roster, findings
        self.rank = {visit: rank for _, visits in roster.routes for rank, visit in enumerate(visits)}
        nothing = self._columns(())
        self.loaded: dict[tuple[int, int], Floats] = defaultdict(nothing.copy)  # by machine and shift
        self.change: dict[Visit, Floats] = defaultdict(nothing.copy)

    def check(self) -> None:
        deliveries = []
        for job, own in enumerate(self.rules.jobs):
            if (own.delivery or own.pickup) and (visit := self._handover(job)):
                self.loaded[visit.machine, visit.shift] += self._columns(own.delivery)
                self.change[visit] += self._columns(own.pickup) - self._columns(own.delivery)
                if own.delivery and not visit.fixed:
                    deliveries.append(visit)
        self._check_on_board(deliveries)
        for source, target, carried in self.rules.shipments:
            self._check_shipment(source, target, self._columns(carried))
        for route, visits in self.roster.routes:
            capacity = self.rules.machines[route.machine].capacity
            if capacity is not None and not all(visit.fixed for visit in visits):
                self._check_capacity(visits, capacity)

    def _columns(self, given: Amount) -> Floats:
        return np.array(given or [0] * len(self.rules.goods), float)

    def _handover(self, job: int) -> Visit | None:
        """The step at which the job's goods change hands."""
        visits, skill = self.roster.visits.get(job, {}), self.rules.jobs[job].carried_by
        return next(iter(visits.values()), None) if skill is None else visits.get(skill)

    def _check_shipment(self, source: int, target: int, carried: Floats) -> None:
        findings, ids = self.findings, self.findings.instance.job_ids
        first, then = self._handover(source), self._handover(target)
        if first and then and _route(first) == _route(then) and self.rank[first] < self.rank[then]:
            self.change[first] += carried
            self.change[then] -= carried
        elif then and not then.fixed:
            if first is None:
                why_not = "which is left out"
            elif _route(first) == _route(then):
                why_not = "where it only goes later"
            else:
                why_not = f"which is on {self._route_name(*_route(first))}"
            what = f"hands over a shipment at {quote(ids[target])} from {quote(ids[source])}, {why_not}"
            findings.of_visit("shipment", then, what, other_job=ids[source])
        elif first and not first.fixed and then is None:
            what = f"picks up a shipment at {quote(ids[source])} for {quote(ids[target])}, which is left out"
            findings.of_visit("shipment", first, what, other_job=ids[target])

    def _check_on_board(self, deliveries: list[Visit]) -> None:
        """A route that has begun keeps the deliveries that the previous plan gave it, and gets no other."""
        progress = self.rules.progress
        begun = {(row.machine, row.shift) for rows in (progress.facts, progress.drives) for row in rows}
        earlier = {step.operation: (step.machine, step.shift) for step in self.rules.previous or ()}
        for visit in deliveries:
            loaded_on = earlier.get(Operation(visit.job, visit.skill))
            if loaded_on == _route(visit):
                continue
            what = f"delivers to {quote(self.findings.instance.job_ids[visit.job])}, but"
            if loaded_on and loaded_on in begun:
                what = f"{what} the goods are on board {self._route_name(*loaded_on)}, which has begun"
                self.findings.of_visit("on_board", visit, what)
            elif _route(visit) in begun:
                self.findings.of_visit("on_board", visit, f"{what} its route has begun without the goods")

    def _check_capacity(self, visits: list[Visit], capacity: Amount) -> None:
        """The greatest load of each kind. What it has carried so far is not judged."""
        loads = np.cumsum([self.loaded[_route(visits[0])], *(self.change[one] for one in visits)], axis=0)
        judged = np.array([not visits[0].fixed, *(not visit.fixed for visit in visits)])
        for name, column, most in zip(self.rules.goods, loads.T, capacity, strict=True):
            peak = int(np.where(judged, column, -np.inf).argmax())
            if not before(most, column[peak], column.max()):
                continue
            why_not = f"takes {amount(name, most)}" if most else "takes none"
            carried, fields = (
                amount(name, column[peak]),
                {"value": column[peak], "limit": most, "goods": name},
            )
            if peak:
                visit = visits[peak - 1]
                what = f"carries {carried} after {self.findings.work(visit.job, visit.skill)}, but {why_not}"
                self.findings.of_visit("capacity", visit, what, **fields)
            else:
                what = f"sets out with {carried}, but {why_not}"
                self.findings.of_route("capacity", *_route(visits[0]), what, **fields)

    def _route_name(self, machine: int, shift: int) -> str:
        which = f" in shift {shift}" if len(self.rules.machines[machine].shifts) > 1 else ""
        return f"the route of machine {quote(self.findings.instance.machine_ids[machine])}{which}"


def _route(visit: Visit) -> tuple[int, int]:
    return visit.machine, visit.shift
