"""The streets that routes take, from the engine."""

from collections.abc import Sequence

from openshop.model.errors import InvalidInput
from openshop.model.numeric import Floats
from openshop.roads.engine import TooBig, Unroutable, few_at_once
from openshop.roads.engines import configured_engine

Shapes = list[list[str]]  # for each route, consecutive polylines
_LEGS = 19  # in one request: Valhalla takes 20 stops by default


def fetch_shapes(profile: str, routes: Sequence[Floats], deadline: float) -> Shapes:
    """`routes` have their stops' latitudes and longitudes. Raises `InvalidInput` and `EngineUnavailable`."""
    engine = configured_engine()

    def ask(stops: Floats) -> list[str]:
        try:
            return engine.route(profile, stops, deadline)
        except TooBig:
            if len(stops) == 2:
                raise
        middle = len(stops) // 2
        return ask(stops[: middle + 1]) + ask(stops[middle:])

    parts = [
        (route, stops[first : first + _LEGS + 1])
        for route, stops in enumerate(routes)
        for first in range(0, len(stops) - 1, _LEGS)
    ]
    try:
        answers = few_at_once(ask, [stops for _, stops in parts])
    except Unroutable:
        raise InvalidInput.at("/network", "The routing engine's map has no streets for this plan.") from None
    shapes: Shapes = [[] for _ in routes]
    for (route, _), polylines in zip(parts, answers, strict=True):
        shapes[route] += polylines
    return shapes
