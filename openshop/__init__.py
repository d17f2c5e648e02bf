"""Routing open shop schedules, each with a proved lower bound.

The names here are the library's public surface. The modules below are internal.
"""

from openshop.formats.instance_reader import load
from openshop.formats.python_input import from_arrays, from_networkx
from openshop.formats.solution_json import Solution
from openshop.model.errors import EngineUnavailable, InvalidInput, LimitExceeded
from openshop.model.instance import Instance
from openshop.model.solution import Route
from openshop.model.watch import Best, Watch
from openshop.replanning import replan
from openshop.solver import solve
from openshop.thesis.a_prime import a_prime
from openshop.verifier import Verdict, Violation, verify
from openshop.version import __version__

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
    "solve",
    "verify",
]
