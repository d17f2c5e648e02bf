"""Follows a day through updates of every kind, and holds each plan to the laws of replanning."""

from itertools import pairwise
from math import inf

import pytest

import openshop
from tests.day_oracle import about
from tests.day_rules import Day

NOISE = 1e-9
KINDS = ("end", "start", "both", "swap", "not_begun", "held", "seen", "lunch", "cancel", "job", "crew", "out")


def steps_of(plan):
    return {
        (step["job"], step["skill"]): step | {"machine": route["machine"]}
        for route in plan["routes"]
        for step in route["steps"]
    }


def times(step):
    return step["machine"], pytest.approx(step["start"], abs=NOISE), pytest.approx(step["end"], abs=NOISE)


def is_kept(step, later):
    return later is not None and (later["machine"], later["start"], later["end"]) == times(step)


class Dispatcher:
    def __init__(self, random, instance):
        self.random, self.first = random, instance | {"options": {"time_limit": 0}}
        self.instance, self.plan, self.now = self.first, openshop.solve(self.first).to_dict(), 0
        self.pace = max(self.plan["makespan"], 10) / 8
        self.whole = all(step["end"] % 1 == 0 for step in steps_of(self.plan).values())
        self.said = {}  # the times that were reported, by operation
        self.held = {}  # by machine: since when and until when
        self.out = {}  # by machine: since when
        self.updates = []

    def span(self, low, high):
        span = self.pace * self.random.uniform(low, high)
        return round(span) if self.whole else span

    def follow(self, kinds=KINDS):
        """One update. Half of them say only what time it is, which is often just when something happens."""
        random = self.random
        moments = [
            time
            for route in self.plan["routes"]
            for part in (route, *route["steps"], *route["breaks"])
            for name in ("departure", "arrival", "start", "end", "finish")
            if self.now <= (time := part.get(name, -1)) <= self.now + 2 * self.pace
        ]
        now = random.choice(moments) if moments and random.random() < 0.3 else self.now + self.span(0, 1.5)
        update = {"now": now}
        if random.random() < 0.5:
            update |= getattr(self, f"_{random.choice(kinds)}")(now) or {}
        self.updates.append(update)
        instance = openshop.replan(self.instance, self.plan, update)
        plan = openshop.solve(instance).to_dict()
        self._remember(update)
        self._assert_sound(instance, plan)
        self._assert_the_past_is_kept(plan, update)
        self._assert_reports_hold(plan)
        if list(update) == ["now"]:
            self._assert_no_worse(instance, plan)
        self.instance, self.plan, self.now = instance, plan, now

    def _pick(self, items):
        items = list(items)
        return self.random.choice(items) if items else None

    def _begun(self, now):
        return self._pick(step for step in steps_of(self.plan).values() if step["start"] < now)

    def _machine(self):
        return self._pick(one["id"] for one in self.instance["machines"] if one.get("shifts", [{}]))

    def _end(self, now):
        if step := self._begun(now):
            end = max(step["start"], step["end"] + self.span(-1, 2))
            return {"steps": [{"job": step["job"], "skill": step["skill"], "end": end}]}
        return None

    def _start(self, now):
        if step := self._pick(one for one in steps_of(self.plan).values() if one["start"] < now + self.pace):
            start = min(now, max(0, step["start"] + self.span(-1, 1)))
            return {"steps": [{"job": step["job"], "skill": step["skill"], "start": start}]}
        return None

    def _both(self, now):
        if update := self._start(now):
            update["steps"][0]["end"] = update["steps"][0]["start"] + self.span(0, 2)
        return update

    def _swap(self, now):
        if (update := self._both(now)) and (machine := self._machine()):
            update["steps"][0]["machine"] = machine
        return update

    def _not_begun(self, now):
        step = self._begun(now)
        return step and {"not_begun": [{"job": step["job"], "skill": step["skill"]}]}

    def _held(self, now):
        return (machine := self._machine()) and {"machines": [{"id": machine, "at": now + self.span(0, 3)}]}

    def _seen(self, now):
        job, update = self._pick(self.instance["jobs"]), self._held(now)
        if job and update:
            update["machines"][0]["location"] = job["location"]
        return update

    def _lunch(self, now):
        machine = self._machine()
        return machine and {"machines": [{"id": machine, "breaks_taken": self.random.randint(0, 1)}]}

    def _cancel(self, now):
        return (job := self._pick(self.instance["jobs"])) and {"cancelled": [job["id"]]}

    def _job(self, now):
        like = self.random.choice(self.first["jobs"])
        kept = {
            name: like[name] for name in like.keys() & {"location", "durations", "delivery", "carried_by"}
        }
        if isinstance(kept["durations"], list) and "skills" not in self.first:
            pairs = zip(self.first["machines"], kept["durations"], strict=True)
            kept["durations"] = {machine["id"]: time for machine, time in pairs if time is not None}
        return {"jobs": [kept | {"id": f"new{len(self.updates)}", "priority": self.random.randint(0, 1)}]}

    def _crew(self, now):
        """A further one, where all share their travel times. Otherwise one that is replaced by itself."""
        crew, network = self.random.choice(self.first["machines"]), self.first.get("network", {})
        if network.get("type") in ("graph", "matrix"):
            known = [one for one in self.instance["machines"] if one["id"] == crew["id"]]
            return None if self.instance.get("progress", {}).get("overruns") else {"crews": known}
        return {"crews": [crew | {"id": f"extra{len(self.updates)}"}]}

    def _out(self, now):
        return (machine := self._machine()) and {"out": [machine]}

    def _remember(self, update):
        for step in update.get("steps", []):
            said = self.said.setdefault((step["job"], step["skill"]), {})
            if step.get("start", -inf) > said.get("end", inf):
                del said["end"]
            said |= {name: step[name] for name in ("machine", "start", "end") if name in step}
        for step in update.get("not_begun", []):
            self.said.pop((step["job"], step["skill"]), None)
        for report in update.get("machines", []):
            if "at" in report:
                self.held[report["id"]] = update["now"], report["at"]
        for machine in update.get("out", []):
            self.out.setdefault(machine, update["now"])

    def _assert_sound(self, instance, plan):
        verdict = openshop.verify(instance, plan)
        assert {violation.kind for violation in verdict.violations} <= {"missing_job"}, verdict.violations
        assert verdict.cost == about(plan["cost"])
        assert plan["lower_bound"] is None or plan["lower_bound"] <= plan["cost"]
        for route in plan["routes"]:
            for first, then in pairwise(route["steps"]):
                if (then["job"], then["skill"]) not in self.said:
                    assert first["end"] <= then["start"] + NOISE

    def _assert_the_past_is_kept(self, plan, update):
        """Law 1, for all that the update does not correct."""
        now, steps = update["now"], steps_of(plan)
        if update.keys() & {"steps", "not_begun"}:
            return
        for operation, step in steps_of(self.plan).items():
            if step.get("fixed") or step["start"] < now:
                assert is_kept(step, steps.get(operation)), operation
                assert steps[operation]["fixed"]
        routes = {(route["machine"], route["shift"]): route for route in plan["routes"]}
        corrected = [report["id"] for report in update.get("machines", [])]
        for was in (route for route in self.plan["routes"] if route["machine"] not in corrected):
            begun = [(pause["start"], pause["end"]) for pause in was["breaks"] if pause["start"] < now]
            if (route := routes.get((was["machine"], was["shift"]))) is None:
                assert not (begun or (was["steps"] and was["departure"] < now))
                continue
            fixed = [(pause["start"], pause["end"]) for pause in route["breaks"] if pause.get("fixed")]
            assert fixed == begun
            if was["steps"] and was["steps"][0]["start"] < now:
                assert route["departure"] == about(was["departure"])
            if was["steps"] and was["finish"] < now and len(route["steps"]) == len(was["steps"]):
                totals = [name for name in ("finish", "travel", "wait", "distance", "setup") if name in was]
                assert [route[name] for name in totals] == about([was[name] for name in totals])

    def _assert_reports_hold(self, plan):
        """Law 3. No shift has more breaks than it was given, either."""
        steps = steps_of(plan)
        for operation, said in self.said.items():
            assert {name: steps[operation][name] for name in said} == pytest.approx(said, abs=NOISE)
        for operation, step in steps.items():
            since, until = self.held.get(step["machine"], (0, 0))
            if operation not in self.said:
                assert not since + NOISE < step["start"] < until - NOISE, operation
                assert step.get("fixed") or step["start"] <= self.out.get(step["machine"], inf), operation
        given = {shift[:2]: len(shift.breaks) for shift in Day(self.first).shifts}
        for route in plan["routes"]:
            assert len(route["breaks"]) <= given.get((route["machine"], route["shift"]), inf)

    def _assert_no_worse(self, instance, plan):
        """Law 2."""
        required = {job["id"]: job.get("priority", 0) for job in instance["jobs"] if "penalty" not in job}
        before, after = (
            sorted(
                (required[one["job"]] for one in each["unassigned"] if one["job"] in required), reverse=True
            )
            for each in (self.plan, plan)
        )
        assert after <= before
        if after == before:
            assert plan["cost"] <= self.plan["cost"] * (1 + NOISE) + NOISE
        if after == before and plan["cost"] == about(self.plan["cost"]):
            steps = steps_of(plan)
            for operation, step in steps_of(self.plan).items():
                assert is_kept(step, steps.get(operation)), operation
