"""Gives a roads network its times: those that it knows already, and the engine's for the rest."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from openshop.model.errors import MAX_ERRORS, Fault, InvalidInput, quote
from openshop.model.instance import SECONDS_PER, Instance, RoadTimes, Streets
from openshop.model.numeric import Floats, Ints
from openshop.roads.engine import SNAP_METRES
from openshop.roads.engines import configured_engine
from openshop.roads.tiles import Finished, Refused, Tiles


def with_times(instance: Instance, deadline: float = math.inf, finished: Finished | None = None) -> Instance:
    """Any other instance comes back as it is. `deadline` is on the monotonic clock.

    Raises `InvalidInput` and `EngineUnavailable`. `finished` gains each tile as it comes, so that another
    try with it asks only for the rest.
    """
    network = instance.network
    if not isinstance(network, Streets) or network.is_timed:
        return instance
    points, point_of = np.unique(_rounded(instance.latlon), axis=0, return_inverse=True)
    point_of = point_of.ravel()
    rows = _rows_in(network, points)
    seconds, old = np.zeros((len(points), len(points))), rows >= 0
    if network.known:
        seconds[np.ix_(old, old)] = network.known.seconds[np.ix_(rows[old], rows[old])]
    if not old.all():
        finished = {} if finished is None else finished
        try:
            Tiles(configured_engine(), network.profile, points, deadline, finished).fill(seconds, ~old)
        except Refused as refusal:
            raise _blame(instance, refusal) from None
    times = seconds[np.ix_(point_of, point_of)] / SECONDS_PER[str(instance.time_unit)]
    _refuse_cut_off(instance, times)
    known = RoadTimes(network.profile, points, seconds)
    return replace(instance, network=replace(network, times=times[None], known=known))


def cells_to_ask(instance: Instance) -> int:
    """How many times `with_times` would ask the engine for."""
    network = instance.network
    if not isinstance(network, Streets) or network.is_timed:
        return 0
    rows = _rows_in(network, np.unique(_rounded(instance.latlon), axis=0))
    return len(rows) ** 2 - int((rows >= 0).sum()) ** 2


def _rounded(latlon: Floats | None) -> Floats:
    """To the engines' own precision, about 10 cm."""
    assert latlon is not None
    return latlon.round(6) + 0.0  # no −0


def _rows_in(network: Streets, points: Floats) -> Ints:
    """Each point's row among the known times, or -1."""
    known = network.known
    listed = _rounded(known.points).tolist() if known and known.profile == network.profile else []
    rows = {tuple(point): row for row, point in enumerate(listed)}
    return np.array([rows.get(tuple(point), -1) for point in points.tolist()])


def _blame(instance: Instance, refusal: Refused) -> InvalidInput:
    def at(points: Floats) -> Ints:
        return np.flatnonzero((_rounded(instance.latlon)[:, None] == points).all(axis=2).any(axis=1))

    if not len(refusal.culprits):
        return InvalidInput.at("/locations", "Some locations are too far apart for the routing engine.")
    if refusal.origin is None:
        reason = (
            f"is over {SNAP_METRES / 1000:g} km from any road on the routing engine's map. "
            "Are latitude and longitude swapped?"
        )
    else:
        origin = quote(instance.location_ids[at(refusal.origin)[0]])
        reason = f"has no road to {origin}, or is too far from it for the routing engine."
    return _faults(instance, at(refusal.culprits), reason)


def _refuse_cut_off(instance: Instance, times: Floats) -> None:
    """Jobs that have no way to any start and back. Crews on different islands are fine."""
    if (roads := np.isfinite(times)).all():
        return
    part = connected_components(roads, connection="strong")[1]
    sites = np.unique(instance.job_locations[~np.isnan(instance.durations).all(axis=0)])
    if not len(sites):
        return
    if instance.rules:
        starts = np.unique([machine.start for machine in instance.rules.machines])
    elif instance.depots is not None:
        starts = instance.depots
    else:
        starts = sites[part[sites] == np.bincount(part[sites]).argmax()]
    cut_off = sites[~np.isin(part[sites], part[starts])]
    if len(cut_off) == len(sites) > 1:
        raise _faults(instance, starts, "has no way by road to any job and back.")
    if len(cut_off):
        origin = quote(instance.location_ids[starts[0]])
        raise _faults(instance, cut_off, f"has no way by road from {origin} and back.")


def _faults(instance: Instance, locations: Ints, reason: str) -> InvalidInput:
    return InvalidInput(
        *(
            Fault(f"/locations/{k}", f"Location {quote(instance.location_ids[k])} {reason}")
            for k in locations[:MAX_ERRORS]
        )
    )
