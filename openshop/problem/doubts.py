"""Warnings about data that is valid, but looks like a mistake."""

from collections.abc import Iterator

import numpy as np

from openshop.model.errors import quote
from openshop.model.instance import Instance, Matrix
from openshop.model.numeric import Bools, Floats
from openshop.network.coordinates import EARTH_RADIUS_KM, on_globe

_FAR_KM = 100
_APART_KM = 1
_SAMPLE = 2_000


def doubts(instance: Instance) -> Iterator[str]:
    """Takes linear time."""
    if isinstance(instance.network, Matrix) and len(instance.location_ids) > 1:
        for times in instance.network.times:
            if doubt := _of_zeros(instance, times):
                yield doubt
                break
    if instance.latlon is not None:
        yield from _of_points(instance, instance.latlon)
    skipped = np.isnan(instance.durations)
    if skipped.any() and (unvisited := np.flatnonzero(skipped.all(axis=0))).size:
        more = f" and {unvisited.size - 1} more" if unvisited.size > 1 else ""
        yield f"Every machine skips job {quote(instance.job_ids[unvisited[0]])}{more}."


def _of_zeros(instance: Instance, times: Floats) -> str | None:
    zero, size = times == 0, len(times)
    np.fill_diagonal(zero, True)
    if np.count_nonzero(zero) == size:
        return None
    if zero.all():
        return "Every travel time is 0. Were the locations matched to the roads correctly?"
    if size > 2 and not (np.triu(~zero).any() and np.tril(~zero).any()):
        return (
            "One triangle of the matrix is all zeros, so travel in that direction takes no time. "
            "If times are the same both ways, fill in both triangles."
        )
    for way, free in (("from", zero.all(axis=1)), ("to", zero.all(axis=0))):
        if size > 2 and free.any():
            return f"Every travel time {way} {_named(instance, free)} is 0, so it is a shortcut for all."
    if instance.latlon is not None:
        tails, heads = (ends[: 50 * size] for ends in np.nonzero(zero))
        points = on_globe(instance.latlon)
        apart = np.nan_to_num(np.linalg.norm(points[tails] - points[heads], axis=1))
        if apart.max() > _APART_KM:
            tail, head = (quote(instance.location_ids[ends[apart.argmax()]]) for ends in (tails, heads))
            return f"The travel time from {tail} to {head} is 0, but they are {apart.max():,.1f} km apart."
    return None


def _of_points(instance: Instance, latlon: Floats) -> Iterator[str]:
    null = (latlon == 0).all(axis=1)
    real = latlon[~null & ~np.isnan(latlon[:, 0])]
    # Among other points near the Gulf of Guinea, it is meant.
    if null.any() and not (np.abs(real).max(axis=1, initial=0) < 5).any():
        yield f"Latitude and longitude are 0 for {_named(instance, null)}. Are its coordinates missing?"
    if len(real) < 3:
        return
    sample = on_globe(real[:: len(real) // _SAMPLE + 1])
    middle = np.median(sample, axis=0)
    usual = np.median(np.linalg.norm(sample - middle, axis=1))
    if (reach := max(_FAR_KM, 20 * usual)) > EARTH_RADIUS_KM:
        return
    away = np.linalg.norm(on_globe(latlon) - middle, axis=1)
    if not (far := (away > reach) & ~null).any():
        return
    swapped = far & (np.linalg.norm(on_globe(latlon[:, ::-1]) - middle, axis=1) < reach / 2)
    if swapped.any():
        yield f"Latitude and longitude seem to be swapped for {_named(instance, swapped)}."
    if (lost := far & ~swapped & (away > 5 * reach)).any():
        distance = f"over {away[lost].min():,.0f} km from most others"
        yield f"Check the coordinates of {_named(instance, lost)}: that is {distance}."


def _named(instance: Instance, which: Bools) -> str:
    more = int(which.sum()) - 1
    return f"location {quote(instance.location_ids[int(which.argmax())])}" + (
        f" and {more} more" * (more > 0)
    )
