"""Travel times as a file gives them, before they are matched with the jobs."""

from dataclasses import dataclass
from typing import Any

from openshop.imports.numbers import converted


@dataclass(frozen=True)
class Roads:
    name: str
    locations: list[dict[str, Any]]  # as in an instance
    network: dict[str, Any]
    unit: str | None  # None where the file does not say
    labelled: bool = True  # False where the ids are only positions, from 0
    abstract: bool = False  # whether its numbers have no unit by nature, as in TSPLIB

    def scaled_network(self, factor: float) -> dict[str, Any]:
        def scale(times: Any) -> Any:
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
    name: str, locations: list[dict[str, Any]], times: Any, unit: str | None, **rest: bool
) -> Roads:
    return Roads(name, locations, {"type": "matrix", "times": times}, unit, **rest)
