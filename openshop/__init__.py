"""Plans for crews and jobs on a road network, each with a proved lower bound.

The names here are the library's public surface. The modules below are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from openshop.version import __version__

if TYPE_CHECKING:
    from openshop.formats.instance_reader import load
    from openshop.formats.python_input import from_arrays, from_networkx
    from openshop.model.errors import EngineUnavailable, InvalidInput, LimitExceeded
    from openshop.model.instance import Instance
    from openshop.model.solution import Route, Solution
    from openshop.model.watch import Best, Watch
    from openshop.replanning import replan, slots
    from openshop.solver import solve
    from openshop.thesis.a_prime import a_prime
    from openshop.verifier import Verdict, Violation, verify

__all__ = [
    "Best",
    "EngineUnavailable",
    "Instance",
    "InvalidInput",
    "LimitExceeded",
    "Route",
    "Solution",
    "Verdict",
    "Violation",
    "Watch",
    "__version__",
    "a_prime",
    "from_arrays",
    "from_networkx",
    "load",
    "replan",
    "slots",
    "solve",
    "verify",
]

# Loaded at first use: a supervisor or a health check needs no solver, which takes a second to load.
_HOMES = {
    "formats.instance_reader": "load",
    "formats.python_input": "from_arrays from_networkx",
    "model.errors": "EngineUnavailable InvalidInput LimitExceeded",
    "model.instance": "Instance",
    "model.solution": "Route Solution",
    "model.watch": "Best Watch",
    "replanning": "replan slots",
    "solver": "solve",
    "thesis.a_prime": "a_prime",
    "verifier": "Verdict Violation verify",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                return globals().setdefault(name, getattr(import_module(f"openshop.{module}"), name))
        raise AttributeError(f"module 'openshop' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
