"""The times between every pair of places at which a machine may stop, for local search and CP-SAT."""

import numpy as np

from openshop.model.numeric import Floats, Ints
from openshop.network.shop import Shop

_ENTRIES = 10_000_000


class Stops:
    def __init__(self, shop: Shop, depots: Ints) -> None:
        self.shop = shop
        self.locations = np.union1d(shop.sites, depots)
        self.times = np.array([travel.among(self.locations) for travel in shop.layers])
        self.layers = np.array([list(shop.layers).index(travel) for travel in shop.travel])
        # A job that nobody does may be at no stop; it is never looked up.
        self.of_job = np.minimum(self.at(shop.places), len(self.locations) - 1)

    @staticmethod
    def affordable(shop: Shop) -> bool:
        return len(shop.layers) * len(shop.sites) ** 2 <= _ENTRIES

    def at(self, locations: Ints) -> Ints:
        return np.searchsorted(self.locations, locations)

    def between(self, machine: int, tails: Ints, heads: Ints) -> Floats:
        """The machine's own times between stops."""
        return self.shop.instance.travel_factors[machine] * self.times[self.layers[machine]][tails, heads]

    def legs(self, machine: int, depot: int, jobs: Ints) -> Floats:
        home = self.at(np.array([depot]))
        path = np.concatenate((home, self.of_job[jobs], home))
        return self.between(machine, path[:-1], path[1:])
