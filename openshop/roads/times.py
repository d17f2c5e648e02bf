"""Gives a roads network its times and distances: those that it knows, and the engine's for the rest."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from openshop.model.errors import MAX_ERRORS, EngineUnavailable, Fault, InvalidInput, quote
from openshop.model.instance import SECONDS_PER, Instance, RoadTimes, Streets
from openshop.model.numeric import Bools, Floats, Ints
from openshop.roads.engine import KILOMETRES, SECONDS, SNAP_METRES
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
    known = _road_times(instance, network, points, deadline, {} if finished is None else finished)
    by_location = np.ix_(point_of, point_of)
    times = known.seconds[by_location] / SECONDS_PER[str(instance.time_unit)]
    _refuse_cut_off(instance, times)
    distances = None if known.kilometres is None else known.kilometres[by_location][None]
    return replace(instance, network=replace(network, times=times[None], distances=distances, known=known))


def cells_to_ask(instance: Instance) -> int:
    """How many times `with_times` would ask the engine for."""
    network = instance.network
    if not isinstance(network, Streets) or network.is_timed:
        return 0
    rows = _rows_in(network, np.unique(_rounded(instance.latlon), axis=0))
    return len(rows) ** 2 - int(_settled(instance, network, rows).sum()) ** 2


def _road_times(
    instance: Instance, network: Streets, points: Floats, deadline: float, finished: Finished
) -> RoadTimes:
    """What is known stays as it is, even where the engine must be asked for the distances of it."""
    rows = _rows_in(network, points)
    table, settled = np.full((len(points), len(points), 2), np.nan), _settled(instance, network, rows)
    here, there = np.ix_(rows >= 0, rows >= 0), np.ix_(rows[rows >= 0], rows[rows >= 0])
    seconds, kilometres = table[:, :, SECONDS], table[:, :, KILOMETRES]
    if network.known:
        seconds[here] = network.known.seconds[there]
        if network.known.kilometres is not None:
            kilometres[here] = network.known.kilometres[there]
    if not settled.all():
        try:
            Tiles(configured_engine(), network.profile, points, deadline, finished).fill(table, ~settled)
        except Refused as refusal:
            raise _blame(instance, refusal) from None
        if network.known:
            seconds[here] = network.known.seconds[there]
    if np.isfinite(kilometres[np.isfinite(seconds)]).all():
        lengths = np.where(np.isfinite(seconds), kilometres, np.inf)
        return RoadTimes(network.profile, points, seconds.copy(), lengths)
    if _needs_distances(instance):
        raise EngineUnavailable("Distance has a price or a limit, but the routing engine does not give it.")
    return RoadTimes(network.profile, points, seconds.copy())


def _needs_distances(instance: Instance) -> bool:
    return instance.rules is not None and instance.rules.counts_distance


def _settled(instance: Instance, network: Streets, rows: Ints) -> Bools:
    """The points between which nothing needs to be asked."""
    if network.known and network.known.kilometres is None and _needs_distances(instance):
        return np.zeros(len(rows), bool)
    return rows >= 0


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
