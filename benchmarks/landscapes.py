"""Seeded sites for the tour benchmarks: towns of several shapes, and samples of real cities' roads."""

import gzip
import json
from collections.abc import Callable
from functools import partial

import networkx as nx
import numpy as np

from benchmarks.bench import Bench, Json
from openshop.model.numeric import Floats
from tests.samples import jobs_at, on_matrix, town_points

_TOWN_SITES, _CITY_SITES = 2000, 200


def _equal_towns(count: int, spread: float, seed: int) -> Floats:
    return town_points(count, _TOWN_SITES // count, seed, spread)


def _unequal_towns(seed: int) -> Floats:
    """Twenty towns, from one with a third of the sites down to hamlets, each with its own spread."""
    random = np.random.default_rng(seed)
    centres, spreads = random.uniform(0, 1000, (20, 2)), random.uniform(0.2, 15, (20, 1))
    towns = random.zipf(1.4, _TOWN_SITES) % 20
    return centres[towns] + spreads[towns] * random.normal(size=(_TOWN_SITES, 2))


def _towns_and_farms(seed: int) -> Floats:
    farms = np.random.default_rng([seed, 1]).uniform(0, 1000, (_TOWN_SITES // 10, 2))
    return np.vstack((town_points(18, _TOWN_SITES // 20, seed, 2), farms))


def _towns_in_regions(seed: int) -> Floats:
    centres = np.repeat(town_points(5, 8, seed, 25), _TOWN_SITES // 40, axis=0)
    return centres + np.random.default_rng([seed, 1]).normal(0, 0.7, centres.shape)


TOWNS: dict[str, Callable[[int], Floats]] = {
    "20 tight towns": partial(_equal_towns, 20, 2),
    "25 wider towns": partial(_equal_towns, 25, 6),
    "100 villages": partial(_equal_towns, 100, 1),
    "20 unequal towns": _unequal_towns,
    "18 towns and 200 farms": _towns_and_farms,
    "40 towns in 5 regions": _towns_in_regions,
}


def _on_a_days_roads(days: str, name: str, bench: Bench, seed: int) -> Json:
    with gzip.open(bench.data / "days" / f"{days}.jsonl.gz") as lines:
        (day,) = (row["instance"] for row in map(json.loads, lines) if row["name"] == name)
    times = np.array(day["network"]["times"])
    chosen = np.random.default_rng(seed).permutation(len(times))[:_CITY_SITES]
    return on_matrix(times[np.ix_(chosen, chosen)])


def _in_piedmont(bench: Bench, seed: int) -> Json:
    """At street corners that can all be reached from each other."""
    instance = bench.instance("piedmont")
    streets = nx.DiGraph((edge["from"], edge["to"]) for edge in instance["network"]["edges"])
    corners = sorted(max(nx.strongly_connected_components(streets), key=len))
    chosen = np.random.default_rng(seed).permutation(corners)[:_CITY_SITES]
    return {**instance, "jobs": jobs_at(chosen.tolist(), seed=seed)}


# For each city, a maker of instances with 200 sites, and how many to make. New York has only 201 sites.
CITIES: dict[str, tuple[Callable[[Bench, int], Json], int]] = {
    "Barcelona": (lambda bench, seed: bench.roads(_CITY_SITES, seed), 6),
    "Venice": (partial(_on_a_days_roads, "italy", "venice-229"), 6),
    "Piedmont": (_in_piedmont, 6),
    "New York": (partial(_on_a_days_roads, "shipments", "nyc-n200-3"), 1),
}
