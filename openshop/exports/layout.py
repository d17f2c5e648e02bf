"""Where to draw each location: at its coordinates or, without any, so that distances look like times."""

import networkx as nx
import numpy as np

from openshop.exports.tracks import Tracks
from openshop.model.instance import Instance
from openshop.model.numeric import Floats
from openshop.network.layers import travel_by_machine

_PIVOTS = 12
_REFINED_PLACES = 120


def positions(instance: Instance, tracks: Tracks) -> tuple[Floats, bool]:
    """(locations, 2), with y upwards and NaN for those left out; and whether they are true to scale."""
    if instance.latlon is not None and tracks.placed_by(instance.latlon):
        return flattened(instance.latlon, instance, tracks), True
    if instance.xy is not None and tracks.placed_by(instance.xy):
        return instance.xy, True

    places = tracks.places()
    longest = max(tracks.driven, key=lambda track: len(track.line), default=None)
    travel = travel_by_machine(instance)[instance.machine_ids.index(longest.route.machine) if longest else 0]
    few = len(places) <= _REFINED_PLACES
    pivots = places if few else places[np.linspace(0, len(places) - 1, _PIVOTS).astype(int)]
    times = travel.between(pivots, places)
    finite = np.isfinite(times)
    times = np.minimum(np.where(finite, times, np.inf) / (times[finite].max() or 1), 1)
    points = np.full((len(instance.location_ids), 2), np.nan)
    points[places] = _spread(times) if few else _scaled(times)
    return points, False


def flattened(latlon: Floats, instance: Instance, tracks: Tracks) -> Floats:
    """Any latitudes and longitudes, on the plane of an instance that has them for every stop."""
    assert instance.latlon is not None
    east = (latlon[:, 1] - instance.latlon[[*tracks.homes, tracks.sites[0]][0], 1] + 180) % 360 - 180
    return np.column_stack((east * np.cos(np.radians(instance.latlon[tracks.sites, 0].mean())), latlon[:, 0]))


def _scaled(times: Floats) -> Floats:
    """Brandes and Pich's pivot scaling, in time linear in the places."""
    squares = times**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    _, sizes, axes = np.linalg.svd(centred, full_matrices=False)
    return (axes[:2] * np.sqrt(sizes[:2, None])).T


def _spread(times: Floats) -> Floats:
    """Kamada and Kawai's layout, which keeps places apart that are no time from each other."""
    size = len(times)
    if size <= 2:
        return np.column_stack((np.arange(size), np.zeros(size)))
    apart = (times + times.T) / 2 + 0.25 / size**0.5 * (1 - np.eye(size))
    start = _scaled(apart) + np.random.default_rng(0).normal(0, 0.01, (size, 2))
    distances = {place: dict(enumerate(row)) for place, row in enumerate(apart.tolist())}
    points = np.array(
        list(nx.kamada_kawai_layout(nx.empty_graph(size), distances, dict(enumerate(start))).values())
    )
    # The longer side goes across the picture.
    return points @ np.linalg.svd(points, full_matrices=False)[2].T
