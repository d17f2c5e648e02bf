"""Which plans a bound speaks of."""

from collections.abc import Collection
from math import inf
from typing import NamedTuple

import numpy as np

from openshop.model.numeric import Bools, Floats
from openshop.problem.day import Day, Plan


class Scope(NamedTuple):
    """By job. The plans have every job of infinite `penalty`, and none that is not `possible`."""

    penalty: Floats
    possible: Bools

    @classmethod
    def complete(cls, day: Day, impossible: Collection[int]) -> "Scope":
        """The plans with every required job."""
        possible = np.ones(len(day.penalty), bool)
        possible[list(impossible)] = False
        return cls(np.where(day.required, inf, day.penalty), possible)

    @classmethod
    def like(cls, day: Day, impossible: Collection[int], plan: Plan) -> "Scope":
        """The plans with the same required jobs as this one. The others count as free to leave out."""
        missed = (day.penalty == inf) & (np.diff(day.first_of_job) > 0)
        missed[day.job[[step.operation for step in plan.steps]]] = False
        return cls(np.where(missed, 0, day.penalty), cls.complete(day, impossible).possible & ~missed)

    @property
    def required(self) -> Bools:
        return self.penalty == inf
