"""Why no plan can hold an operation, in words. Each sentence says only what `Reach` has proved."""

from math import inf

import numpy as np

from openshop.model.errors import quote
from openshop.model.numeric import Bools
from openshop.model.phrases import amount, figure, length, listed, operation_name, when
from openshop.model.rules import Operation
from openshop.proofs.reach import Reach

Cause = tuple[str, str]  # a reason, and the sentence that explains it


class Causes:
    def __init__(self, reach: Reach) -> None:
        self.reach, self.day, self.instance = reach, reach.day, reach.day.instance
        self.pinned_starts = {
            self.day.number(pin.operation): pin.start for pin in self.day.rules.pins if pin.start is not None
        }
        self.pinned_machines: dict[Operation, set[int]] = {}
        for pin in self.day.rules.pins:
            if pin.machine is not None:
                self.pinned_machines.setdefault(pin.operation, set()).add(pin.machine)
        self.linked = {link.then for link in self.day.rules.links}
        self.longest_shift = np.zeros(len(self.day.travel))
        for duty in self.day.duties:
            self.longest_shift[duty.machine] = max(self.longest_shift[duty.machine], duty.until - duty.opens)

    def skill(self, operation: int) -> Cause:
        return (
            "no_skill",
            f"{self._job(operation)} needs {self._skill(operation)}, and no crew has that skill.",
        )

    def not_allowed(self, operation: int) -> Cause:
        day, name = self.day, self._name(operation)
        rules, allowed = day.rules.jobs[day.job[operation]], day.staffing.allowed[operation]
        skilled = np.flatnonzero(day.staffing.skilled[operation]).tolist()
        if set(skilled) <= set(rules.forbidden_machines):
            return "machine", f"{self._job(operation)} forbids every crew with {self._skill(operation)}."
        if not allowed.any():
            return "machine", f"No crew is allowed to do {name}."
        lacks = "which lacks" if allowed.sum() == 1 else "which lack"
        return "machine", f"Only {self._machines(allowed)} may do {name}, {lacks} that skill."

    def held_elsewhere(self, operation: int) -> Cause:
        """Pins, goods on board and work that has begun leave it none of the machines that may do it."""
        day, name = self.day, self._name(operation)
        pins = sorted(self.pinned_machines.get(day.operation(operation), ()))
        names = [quote(self.instance.machine_ids[machine]) for machine in pins]
        duty = day.goods.only_duty[operation]
        carrier = quote(self.instance.machine_ids[day.duties[duty].machine]) if duty >= 0 else None
        if not pins:
            if carrier:
                return "machine", f"The goods for {name} are on board of {carrier}, which may not do it."
            return (
                "machine",
                f"{name} needs another crew than its linked work has had, and no other may do it.",
            )
        if pins[1:]:
            why = "but only one crew can do it"
        elif not day.staffing.skilled[operation, pins[0]]:
            why = "which lacks that skill"
        elif not day.staffing.allowed[operation, pins[0]]:
            why = "which is not allowed to do it"
        elif carrier and carrier != names[0]:
            why = f"but its goods are on board of {carrier}"
        else:
            why = "which has begun the linked work that needs a different crew"
        return "pin", f"{name} is pinned to {' and to '.join(names)}, {why}."

    def capacity(self, operation: int) -> Cause:
        day, needs = self.day, self.reach.on_board[operation]
        largest = day.goods.capacity[day.able[operation]].max(axis=0)
        job, crews = self._job(operation), "crew that may do it"
        for goods, needed, room in zip(day.rules.goods, needs, largest, strict=True):
            if needed > room:
                most = f"no {crews} carries more than {amount(goods, room)}"
                return "capacity", f"{job} needs room for {amount(goods, needed)}, and {most}."
        loads = [
            amount(goods, needed) for goods, needed in zip(day.rules.goods, needs, strict=True) if needed
        ]
        return "capacity", f"{job} needs room for {listed(loads)} at once, and no {crews} has that."

    def limit(self, operation: int) -> Cause:
        from openshop.proofs.fitting import LIMITS  # numba is slow to load

        day, fit = self.day, self.reach.fits[operation]
        machine, limit = day.duties[fit["missed_duty"]].machine, LIMITS[fit["missed_limit"]]
        allowed = getattr(day.rules.machines[machine].limits, limit)
        needed = allowed + fit["excess"]
        if limit in ("max_duration", "max_travel"):
            comes_to, allows = length(self.instance, needed), length(self.instance, allowed)
        else:
            comes_to, allows = figure(needed), figure(allowed)
        crew = quote(self.instance.machine_ids[machine])
        what = {"max_steps": "number of steps"}.get(limit, limit.removeprefix("max_"))
        route = f"With {self._name(operation)}, the {what} of a route of {crew}"
        others = " No other crew can do it either." if day.staffing.skilled[operation].sum() > 1 else ""
        return "limit", f"{route} is at least {comes_to}, and its `{limit}` is {allows}.{others}"

    def apart(self, first: int, then: int) -> Cause | None:
        either = self.reach.able[first] | self.reach.able[then]
        if either.sum() > 1:
            return None
        needs = f"{self._name(then)} needs a different crew from {self._name(first)}"
        return "machine", f"{needs}, and only {self._machines(either)} can do either."

    def shipment(self, source: int, target: int) -> Cause | None:
        day, reach = self.day, self.reach
        name = f"The shipment from {self._job(source)} to {self._job(target)}"
        if not (reach.able[source] & reach.able[target]).any():
            return "machine", f"{name} needs one crew for both jobs, and no crew can do both."
        loaded = reach.earliest[source] + day.duration[source]
        if loaded <= day.lenient(reach.latest[target]):
            return None
        closes = f"{self._job(target)} must start by {self._when(reach.latest[target])}"
        reason = "window" if day.spans[target][-1][1] <= reach.latest[target] else "shift"
        return reason, f"{name} cannot be loaded before {self._when(loaded)}, and {closes}."

    def other_end(self, gone: int, operation: int) -> Cause:
        return "link", f"{self._job(operation)} shares a shipment with {self._job(gone)}, which is left out."

    def alone(self, operation: int) -> Cause:
        day, name, arrival = self.day, self._name(operation), self.reach.arrival[operation]
        takes, crew = length(self.instance, day.duration[operation]), self._crew(operation)
        if day.staffing.greatest_duration[operation] > day.duration[operation]:
            takes = f"at least {takes}"
        pinned = self.pinned_starts.get(operation)
        if not day.open_spans[operation]:
            if all(min(window[1:]) < 0 for window in day.rules.jobs[day.job[operation]].windows):
                return "window", f"{self._job(operation)} closes before the plan starts."
            return "window", f"{name} takes {takes}, which fits none of the job's windows."
        if not day.spans[operation] and pinned is None:
            reason = "link" if day.operation(operation) in day.past.limits else "window"
            return reason, f"{name} has no time left that fits its windows and links beside the work begun."
        if pinned is not None and not day.spans[operation]:
            return "pin", f"{name} is pinned to {self._when(pinned)}, {self._against_pin(operation, pinned)}."
        narrowed = self._narrowed_by(operation)
        if arrival == inf and day.goods.at_base[operation] and self._all_have_left(operation):
            return (
                "capacity",
                f"The goods for {name} are not on board, and every crew that could take them has left.",
            )
        if arrival == inf:
            return (
                narrowed or "shift",
                f"{name} is out of reach: {crew} has a shift and a way there and back.",
            )
        if arrival > day.spans[operation][-1][1]:
            reason, limit = self._deadline(operation)
            return reason, f"{limit}, and {crew} can be there before {self._when(arrival)}."
        reason = "pin" if pinned is not None else narrowed or "shift"
        at = "" if not day.rules.jobs[day.job[operation]].windows else " while the job is open"
        at = at if pinned is None else f" at {self._when(pinned)}"
        return (
            reason,
            f"{name} takes {takes}, and {crew} has a shift with time to get there, do it{at} and finish.",
        )

    def lag(self, operation: int) -> Cause:
        day, reach, lag = self.day, self.reach, self.reach.held_by.get(operation)
        if lag and reach.earliest[lag.first] == inf:
            same_job = day.job[lag.first] == day.job[operation]
            return (
                self.lag(lag.first)
                if same_job and lag.first in reach.held_by
                else self.waiting(lag.first, operation)
            )
        name, latest = self._name(operation), self._when(reach.latest[operation])
        if not lag:
            opens = self._when(reach.earliest[operation])
            return "link", f"{name} cannot start before {opens}, but its link needs it to start by {latest}."
        ready = reach.earliest[lag.first] + lag.least
        waits = f"it must wait for {self._name(lag.first)} until {self._when(ready)}"
        linked = day.operation(operation) in self.linked
        if ready > day.spans[operation][-1][1]:
            reason, limit = self._deadline(operation)
            return (
                "link" if linked else reason,
                f"{limit}, but {self._skill(operation)} {waits.removeprefix('it ')}.",
            )
        if ready < reach.earliest[operation]:
            waits += f", and then for its next window at {self._when(reach.earliest[operation])}"
        return "link" if linked else "shift", f"{name} must start by {latest}, but {waits}."

    def waiting(self, first: int, then: int) -> Cause:
        return "link", f"{self._name(then)} waits for {self._name(first)}, which is left out."

    def turns(self, job: int) -> Cause | None:
        day, reach, own = self.day, self.reach, list(self.day.operations_of(job))
        work, opens = day.duration[own].sum(), reach.earliest[own].min()
        closes = (reach.latest[own] + day.duration[own]).max()
        if opens + work <= day.lenient(closes):
            return None
        reason = (
            "pin"
            if self.pinned_starts.keys() & set(own)
            else "window"
            if day.rules.jobs[job].windows
            else "shift"
        )
        takes = f"{self._job(own[0])} takes {length(self.instance, work)} with one crew at a time"
        return (
            reason,
            f"{takes}, but its crews can only be at work there "
            f"from {self._when(opens)} to {self._when(closes)}.",
        )

    def _deadline(self, operation: int) -> Cause:
        day = self.day
        if operation in self.pinned_starts:
            return "pin", f"{self._name(operation)} is pinned to {self._when(self.pinned_starts[operation])}"
        latest, duration = day.spans[operation][-1][1], day.duration[operation]
        limit = f"{self._name(operation)} must start by {self._when(latest)}"
        if day.past.limits.get(day.operation(operation), (0, inf))[1] <= latest:
            return "link", f"{limit}, by its link to work that has begun"
        for window in day.rules.jobs[day.job[operation]].windows:
            if day.lenient(window.end_by) - duration == latest:
                closes = f"{self._job(operation)} closes at {self._when(window.end_by)}"
                return "window", f"{closes}, so {self._skill(operation)} must start by {self._when(latest)}"
        return "window", limit

    def _against_pin(self, operation: int, start: float) -> str:
        day, own = self.day, self.day.operation(operation)
        if not any(
            opens <= day.lenient(start) and start <= closes for opens, closes in day.open_spans[operation]
        ):
            return "which its windows rule out"
        if len({pin.start for pin in day.rules.pins if pin.operation == own} - {None}) > 1:
            return "and another pin has another time"
        spans = day.past.allowed(own, day.duration[operation], [(0.0, inf)])
        if later := [opens for opens, closes in spans if start < opens <= closes]:
            return f"but work that has begun holds it up until {self._when(min(later))}"
        return "which is too late for its link to work that has begun"

    def _narrowed_by(self, operation: int) -> str | None:
        """The rule that keeps it from a crew with the skill and a long enough shift, if one does."""
        day = self.day
        others = day.staffing.skilled[operation] & (self.longest_shift >= day.duration[operation])
        if (others & day.able[operation] & ~self.reach.carries[operation]).any():
            return "capacity"
        if (others & ~day.able[operation]).any():
            return "pin" if day.operation(operation) in self.pinned_machines else "machine"
        return None

    def _all_have_left(self, operation: int) -> bool:
        duties = self.reach.duties.table
        duties = duties[
            self.reach.carries[operation, duties["machine"]] & (duties["opens"] <= duties["until"])
        ]
        return bool(len(duties) and duties["has_left"].all())

    def _crew(self, operation: int) -> str:
        """The crews that were tried, as the subject of a sentence that denies something of them all."""
        day, skilled = self.day, self.day.staffing.skilled[operation]
        if day.goods.only_duty[operation] >= 0:
            return "no crew that has its goods on board"
        if day.goods.at_base[operation] and self.reach.duties.table["has_left"].any():
            return "no crew that may do it and can still load its goods"
        if (self.reach.carries[operation] != day.able[operation]).any():
            return "no crew that may do it and has room for its goods"
        if (day.able[operation] == skilled).all():
            return f"no crew with {self._skill(operation)}"
        pinned = day.operation(operation) in self.pinned_machines
        return "no crew that it is pinned to" if pinned else "no crew that may do it"

    def _machines(self, machines: Bools) -> str:
        return listed(
            [quote(self.instance.machine_ids[machine]) for machine in np.flatnonzero(machines).tolist()]
        )

    def _job(self, operation: int) -> str:
        return quote(self.instance.job_ids[self.day.job[operation]])

    def _skill(self, operation: int) -> str:
        return quote(self.instance.skill_ids[self.day.skill[operation]])

    def _name(self, operation: int) -> str:
        return operation_name(self.instance, self.day.operation(operation))

    def _when(self, time: float) -> str:
        return when(self.instance, time)
