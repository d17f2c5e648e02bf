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
    "day": {
        "summary": "A working day: the survey first, opening hours, a shift with lunch and an optional job",
        "value": {
            "time_unit": "minutes",
            "start_time": "2027-03-01T08:00:00+01:00",
            "skills": ["survey", "repair"],
            "order": ["survey", "repair"],
            "machines": [
                {"id": "surveyor", "skills": ["survey"], "start_location": "south"},
                {
                    "id": "fitter",
                    "skills": ["repair"],
                    "shifts": [{"until": 480, "breaks": [{"duration": 30, "from": 180, "start_by": 240}]}],
                },
            ],
            "jobs": [
                {
                    "id": "pump",
                    "location": "north",
                    "durations": {"survey": 25, "repair": 140},
                    "windows": [{"from": "2027-03-01T09:00:00+01:00"}],
                },
                {"id": "valve", "location": "south", "durations": {"repair": 120}, "penalty": 45},
            ],
            "network": _INSTANCE["network"],
            "depot": "north",
        },
    },
    "deliveries": {
        "summary": "A van with a capacity and prices, a delivery, and a parcel from one job to another",
        "value": {
            "time_unit": "minutes",
            "machines": [{"id": "van", "capacity": {"kg": 800}, "costs": {"fixed": 40, "per_distance": 0.4}}],
            "jobs": [
                {"id": "tiles", "location": "site", "durations": [15], "delivery": {"kg": 600}},
                {"id": "fetch", "location": "shop", "durations": [5]},
                {"id": "drop", "location": "site", "durations": [5]},
            ],
            "shipments": [{"from": "fetch", "to": "drop", "amount": {"kg": 150}}],
            "locations": [{"id": "yard"}, {"id": "shop"}, {"id": "site", "setup": 10}],
            "network": {
                "type": "matrix",
                "times": [[0, 7, 12], [8, 0, 6], [11, 6, 0]],
                "distances": [[0, 4, 9], [4, 0, 5], [9, 5, 0]],
            },
            "depot": "yard",
        },
    },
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
    names = ("job", "location", "arrival", "start", "end")
    rows = [dict(zip(names, step, strict=True), skill=machine, late=0) for step in steps]
    return {
        "machine": machine,
        "shift": 0,
        "start_location": "north",
        "end_location": "north",
        "departure": 0,
        **dict(zip(("finish", "work", "travel", "wait"), totals, strict=True)),
        "breaks": [],
        "steps": rows,
    }


SOLUTION_EXAMPLE = {
    "id": "5d0c1a7e9b3f42c68a21e07f4b9d63c5",
    "status": "optimal",
    "makespan": 92,
    "lower_bound": 92,
    "gap": 0,
    "cost": 92,
    "terms": {
        "makespan": 92,
        "travel": 48,
        "lateness": 0,
        "max_lateness": 0,
        "changes": 0,
        "penalties": 0,
        "expenses": 0,
        "preferences": 0,
        "imbalance": 10,
    },
    "depot": "north",
    "method": {"schedule": "a_prime", "tour": "tree", "bound": "tree"},
    "unassigned": [],
    "routes": [
        _route("survey", (65, 40, 16, 9), ("valve", "south", 8, 8, 23), ("pump", "north", 31, 40, 65)),
        _route("repair", (92, 60, 32, 0), ("pump", "north", 0, 0, 40), ("valve", "south", 56, 56, 76)),
    ],
}
BATCH_EXAMPLE = {"instances": [example["value"] for example in REQUEST_EXAMPLES.values()]}
VERIFY_EXAMPLE = {"instance": _INSTANCE, "solution": SOLUTION_EXAMPLE}
