"""What every type of network offers the solver."""

from abc import ABC, abstractmethod

import numpy as np

from openshop.model.numeric import Floats, Ints


class Travel(ABC):
    """One set of travel times: a machine's own under Rtt, else everybody's before its factor.

    Locations are positions in the instance's list. Times are infinite where there is no way.
    The same class gives the lengths of legs, as `distances`.
    """

    symmetric: bool
    distances: "Travel | None" = None  # the lengths of the same legs, where the network has any

    @property
    def with_shortcuts(self) -> "Travel":
        """The least over all ways, which obeys the triangle inequality. It is `self` where that does."""
        return self

    @abstractmethod
    def between(self, sources: Ints, targets: Ints) -> Floats:
        """The time from each source to each target."""

    @abstractmethod
    def legs(self, tails: Ints, heads: Ints) -> Floats:
        """The time from each tail to its head."""

    @abstractmethod
    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        """The locations passed between each tail and its head."""

    @abstractmethod
    def components(self) -> Ints:
        """A label per location; some way leads there and back between those with equal labels."""

    def effort(self, tails: Ints, heads: Ints) -> float:
        """An estimate of how many arcs `legs` must look at, where those may be many. Otherwise 0."""
        return 0

    def among(self, sites: Ints) -> Floats:
        return self.between(sites, sites)

    def round_trip(self, order: Ints) -> Floats:
        """The leg into each location of a cyclic order."""
        return self.legs(np.concatenate((order[-1:], order[:-1])), order)
