"""Travel times and street shapes from the routing engine that the environment names.

The service and the worker use only the names here.
"""

from openshop.roads.engines import configured_engine, engine_at
from openshop.roads.tiles import Finished
from openshop.roads.times import cells_to_ask, with_times

__all__ = ["Finished", "cells_to_ask", "configured_engine", "engine_at", "with_times"]
