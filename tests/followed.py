"""Small days for tests of replanning, and what is left of them after some updates."""

from itertools import pairwise

import pytest

import openshop
from tests.days import on_a_street


class Followed:
    """A day with one route for each machine, after some updates."""

    def __init__(self, instance, *updates):
        self.instance = instance | {"options": {"time_limit": 5}}
        self.plan = openshop.solve(self.instance).to_dict()
        for update in updates:
            self.then(**update)

    def then(self, **update):
        self.instance = openshop.replan(self.instance, self.plan, update)
        self.plan = openshop.solve(self.instance).to_dict()
        verdict = openshop.verify(self.instance, self.plan)
        assert {violation.kind for violation in verdict.violations} <= {"missing_job"}
        assert verdict.cost == pytest.approx(self.plan["cost"])
        return self

    @property
    def route(self):
        return self.plan["routes"][0]

    @property
    def starts(self):
        return {step["job"]: step["start"] for route in self.plan["routes"] for step in route["steps"]}

    @property
    def begun(self):
        return [step["job"] for route in self.plan["routes"] for step in route["steps"] if step.get("fixed")]

    @property
    def breaks(self):
        breaks = (pause for route in self.plan["routes"] for pause in route["breaks"])
        return [(pause["start"], pause.get("fixed", False)) for pause in breaks]


def in_turn(*jobs, shift=None, **more):
    """One van's jobs, linked so that they go in this order. By default each takes 30 minutes at "a"."""
    ends = [{"job": job["id"], "skill": "repair"} for job in jobs]
    links = [{"first": first, "then": then} for first, then in pairwise(ends)]
    return on_a_street(jobs, [{"id": "van", "shifts": [shift or {}]}], links=links, **more)


def job(name, location="a", minutes=30, **more):
    return {"id": name, "location": location, "durations": [minutes], **more}
