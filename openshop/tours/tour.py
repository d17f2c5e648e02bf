"""A tour with its lower bound, and the makespan that follows from a tour's length."""

from dataclasses import dataclass

from openshop.model.numeric import Floats, Ints, reaches


@dataclass(frozen=True, eq=False)
class Tour:
    order: Ints  # locations, cyclic
    legs: Floats  # the time into each of them
    bound: float  # no tour of these locations is shorter
    method: str
    bound_method: str

    @property
    def length(self) -> float:
        return float(self.legs.sum())


@dataclass(frozen=True, eq=False)
class Goal:
    """The makespan that a tour leads to, so that work on the tour can stop once that is proved."""

    loads: Floats  # of the machines that drive the tour
    factors: Floats
    floor: float  # a bound on the makespan from elsewhere

    def makespan(self, length: float) -> float:
        return max(self.floor, float((self.loads + self.factors * length).max()))

    def proved(self, length: float, bound: float) -> bool:
        return reaches(self.makespan(length), self.makespan(bound))
