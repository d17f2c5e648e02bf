"""Which engine there is. Only the environment says so, never a request."""

import os

from openshop.model.errors import InvalidInput
from openshop.roads.endpoint import Endpoint
from openshop.roads.engine import Engine
from openshop.roads.osrm import Osrm
from openshop.roads.valhalla import Valhalla

_OSRM, _VALHALLA = "OPENSHOP_OSRM_URL", "OPENSHOP_VALHALLA_URL"


def engine_at(osrm_url: str, valhalla_url: str) -> Engine | None:
    """Raises a `ValueError` that does not quote them."""
    if osrm_url and valhalla_url:
        raise ValueError(f"Set {_OSRM} or {_VALHALLA}, not both.")
    try:
        return (
            Osrm(Endpoint(osrm_url))
            if osrm_url
            else Valhalla(Endpoint(valhalla_url))
            if valhalla_url
            else None
        )
    except ValueError:
        raise ValueError(
            f"{_OSRM if osrm_url else _VALHALLA} must be an http:// or https:// URL. "
            "In a password, write # as %23, / as %2F and ? as %3F."
        ) from None


def has_engine() -> bool:
    return any(_urls())


def configured_engine() -> Engine:
    try:
        engine = engine_at(*_urls())
    except ValueError as error:
        raise InvalidInput.at("/network", str(error)) from None
    if engine is None:
        detail = f"A roads network needs a routing engine, and neither {_OSRM} nor {_VALHALLA} is set."
        raise InvalidInput.at("/network", detail)
    return engine


def _urls() -> list[str]:
    return [os.environ.get(name, "").strip() for name in (_OSRM, _VALHALLA)]
