"""One small day with every rule of staffing, money and goods, and a plan for it that is worked out by hand.

The van leaves the yard at 15, drives 10 and parks for 5 at the shop, works from 30 to 50 and from 50 to 60,
drives 20 to the farm, waits for 10, works from 90 to 110, and is home at 135. The bike does the office.
"""

DAY = {
    "time_unit": "minutes",
    "skills": ["drop"],
    "depot": "yard",
    "locations": [{"id": "yard", "setup": 9}, {"id": "shop", "setup": 5}, {"id": "farm"}],
    "network": {
        "type": "matrix",
        "times": [[0, 10, 40], [10, 0, 20], [25, 20, 0]],
        "distances": [[0, 4, 30], [4, 0, 12.5], [16, 12.5, 0]],
    },
    "machines": [
        {
            "id": "van",
            "work_factor": 2,
            "capacity": {"kg": 100, "boxes": 4},
            "shifts": [{"until": 200, "overtime_from": 120}, {"from": 1440, "until": 1640}],
            "costs": {
                "fixed": 50,
                "per_time": 0.5,
                "per_travel": 0.2,
                "per_work": 0.1,
                "per_distance": 2,
                "per_overtime": 1,
            },
            "max_steps": 3,
            "max_duration": 120,
            "max_travel": 55,
            "max_distance": 32.5,
        },
        {"id": "bike", "capacity": {"kg": 5}, "travel_factor": 3, "shifts": [{"until": 400}]},
    ],
    "jobs": [
        {"id": "flour", "location": "shop", "durations": [10], "delivery": {"kg": 80.1}, "priority": 2},
        {"id": "crates", "location": "shop", "durations": [{"van": 5}], "pickup": {"kg": 0.2}},
        {
            "id": "eggs",
            "location": "farm",
            "durations": {"drop": {"van": 10, "bike": 4}},
            "prefers": {"machines": ["bike"], "penalty": 7},
            "carried_by": "drop",
        },
        {
            "id": "office",
            "location": "yard",
            "durations": [41],
            "allowed_machines": ["van", "bike"],
            "forbidden_machines": ["van"],
        },
    ],
    "shipments": [{"from": "crates", "to": "eggs", "amount": {"kg": 30, "boxes": 4}}],
    "groups": [
        {"jobs": ["flour", "office"], "penalty": 11},
        {"jobs": ["flour", "crates", "eggs"], "skill": "drop", "max_machines": 1},
    ],
    "links": [
        {
            "first": {"job": "office", "skill": "drop"},
            "then": {"job": "eggs", "skill": "drop"},
            "different_machines": True,
        }
    ],
    "objective": {"distance": 2, "imbalance": 3},
}
PLAN = {
    "routes": [
        {
            "machine": "van",
            "steps": [
                {"job": "flour", "start": 30},
                {"job": "crates", "start": 50},
                {"job": "eggs", "start": 90},
            ],
        },
        {"machine": "bike", "steps": [{"job": "office", "start": 0}]},
    ]
}
VAN_EXPENSES = 50 + 0.5 * 120 + 0.2 * 55 + 0.1 * 50 + 2 * 32.5 + 15
TERMS = {
    "makespan": 135,
    "travel": 55,
    "lateness": 0,
    "max_lateness": 0,
    "changes": 0,
    "penalties": 0,
    "distance": 32.5,
    "expenses": VAN_EXPENSES,
    "preferences": 7 + 11,
    "imbalance": (50 - 30) + (41 - 30),  # the least durations add up to 60, and the hours are equal
}
COST = 2 * 32.5 + VAN_EXPENSES + 18 + 3 * 31
