"""Travel as the crow flies, or along a grid."""

import numpy as np
from scipy.spatial.distance import cdist

from openshop.model.numeric import Floats, Ints
from openshop.network.travel import Travel

EARTH_RADIUS_KM = 6371.0088


class CoordinateTravel(Travel):
    symmetric = True

    def __init__(self, points: Floats, metric: str, speed: float) -> None:
        """`points` are (x, y), or (lat, lon) for haversine."""
        self.points, self.metric, self.speed = points, metric, speed
        if metric == "haversine":
            self._halves = np.radians(points) / 2
            self._cosines = np.cos(np.radians(points[:, 0]))

    def between(self, sources: Ints, targets: Ints) -> Floats:
        if self.metric == "haversine":
            return self.legs(sources[:, None], targets)
        metric = "cityblock" if self.metric == "manhattan" else "euclidean"
        times = cdist(self.points.take(sources, axis=0), self.points.take(targets, axis=0), metric)
        if self.speed != 1:
            times /= self.speed
        return times

    def legs(self, tails: Ints, heads: Ints) -> Floats:
        if self.metric == "haversine":
            lat, lon = self._halves.T
            across = self._cosines[tails] * self._cosines[heads] * np.sin(lon[tails] - lon[heads]) ** 2
            sine = np.sqrt(np.sin(lat[tails] - lat[heads]) ** 2 + across)
            return np.arcsin(np.minimum(sine, 1)) * (2 * EARTH_RADIUS_KM / self.speed)
        dx, dy = np.abs(self.points[tails] - self.points[heads]).T
        return (dx + dy if self.metric == "manhattan" else np.sqrt(dx * dx + dy * dy)) / self.speed

    def paths(self, tails: Ints, heads: Ints) -> list[list[int]]:
        return [[] for _ in tails]

    def components(self) -> Ints:
        return np.zeros(len(self.points), np.intp)


def on_globe(latlon: Floats) -> Floats:
    """Points in space, in kilometres. Over short ways, their distance is that on the ground."""
    lat, lon = np.radians(latlon).T
    return EARTH_RADIUS_KM * np.column_stack(
        (np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat))
    )
