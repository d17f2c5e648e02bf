"""Travel times as a file gives them, before they are matched with the jobs."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from openshop.imports.tables.numbers import Numbers, converted
from openshop.imports.tables.table import Column, Row

_NO_ROAD = ("inf", "infinity", "∞")


@dataclass(frozen=True)
class Roads:
    name: str
    locations: list[dict[str, Any]]  # as in an instance
    network: dict[str, Any]
    unit: str | None  # None where the file does not say
    labelled: bool = True  # False where the ids are only positions, from 0
    abstract: bool = False  # whether its numbers have no unit by nature, as in TSPLIB
    addresses: tuple[str, ...] = ()  # of locations without labels, where the file has them

    def at(self, locations: list[dict[str, Any]], **network: Any) -> "Roads":
        return replace(self, locations=locations, network=self.network | network)

    def scaled_network(self, factor: float) -> dict[str, Any]:
        def scale(times: Any) -> Any:
            if isinstance(times, np.ndarray):
                return times * factor
            if isinstance(times, list):
                return list(map(scale, times))
            return converted(times, factor) if type(times) in (int, float) and 0 < times < 1e200 else times

        if factor == 1:
            return self.network
        if "edges" in self.network:
            return {
                **self.network,
                "edges": [{**edge, "time": scale(edge["time"])} for edge in self.network["edges"]],
            }
        if "times" in self.network:
            return {**self.network, "times": scale(self.network["times"])}
        return {**self.network, "speed": 1 / factor}


def matrix_roads(
    name: str, locations: list[dict[str, Any]], times: Any, unit: str | None, **rest: Any
) -> Roads:
    return Roads(name, locations, {"type": "matrix", "times": times}, unit, **rest)


def is_computed(network: dict[str, Any]) -> bool:
    """Whether it is a matrix from coordinates. Its rows are arrays, since lists take far more memory."""
    return any(isinstance(row, np.ndarray) for row in network.get("times", ())[:1])


def travel_time(numbers: Numbers, row: Row, column: Column | int) -> float | None:
    """None where there is no road."""
    cell = row.at(column if isinstance(column, int) else column.position)
    return None if cell in _NO_ROAD else numbers.time(row, column)
