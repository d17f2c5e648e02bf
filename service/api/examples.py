"""The examples in the spec."""

from typing import Any

_INSTANCE: dict[str, Any] = {
    "machines": [{"id": "survey"}, {"id": "repair", "travel_factor": 2}],
    "jobs": [
        {"id": "pump", "location": "north", "durations": [25, 40]},
        {"id": "valve", "location": "south", "durations": [15, 20]},
    ],
    "network": {"type": "graph", "edges": [{"from": "north", "to": "south", "time": 8}]},
}
REQUEST_EXAMPLES = {
    "graph": {"summary": "Two crews on a road graph", "value": _INSTANCE},
    "matrix": {
        "summary": "Three crews from a fixed depot, on a routing engine's matrix",
        "value": {
            "jobs": [{"location": 1, "durations": [10, 20, 5]}, {"location": 2, "durations": [15, None, 30]}],
            "network": {"type": "matrix", "times": [[0, 7, 12], [8, 0, 6], [11, None, 0]]},
            "depot": 0,
            "time_unit": "minutes",
            "start_time": "2027-03-01T08:00:00+01:00",
        },
    },
    "no_travel": {
        "summary": "The classical open shop",
        "value": {"jobs": [{"durations": [3, 2]}, {"durations": [1, 4]}], "options": {"algorithm": "soper"}},
    },
}


def _route(machine: str, totals: tuple[int, ...], *steps: tuple[Any, ...]) -> dict[str, Any]:
    rows = [dict(zip(("job", "location", "arrival", "start", "end"), step, strict=True)) for step in steps]
    return {
        "machine": machine,
        **dict(zip(("finish", "work", "travel", "wait"), totals, strict=True)),
        "steps": rows,
    }


SOLUTION_EXAMPLE = {
    "id": "5d0c1a7e9b3f42c68a21e07f4b9d63c5",
    "status": "optimal",
    "makespan": 92,
    "lower_bound": 92,
    "gap": 0,
    "depot": "north",
    "method": {"schedule": "a_prime", "tour": "tree", "bound": "tree"},
    "routes": [
        _route("survey", (65, 40, 16, 9), ("valve", "south", 8, 8, 23), ("pump", "north", 31, 40, 65)),
        _route("repair", (92, 60, 32, 0), ("pump", "north", 0, 0, 40), ("valve", "south", 56, 56, 76)),
    ],
}
BATCH_EXAMPLE = {"instances": [example["value"] for example in REQUEST_EXAMPLES.values()]}
VERIFY_EXAMPLE = {"instance": _INSTANCE, "solution": SOLUTION_EXAMPLE}
