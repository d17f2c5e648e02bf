"""Working days for the tests of the exports and the service."""

import json
import random
from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "examples" / "working-day.json"


def tuesday(**changes):
    return json.loads(EXAMPLE.read_text()) | changes


def with_a_closed_job():
    """Nobody can be at the school before it closes."""
    day = tuesday()
    day["jobs"][0]["windows"] = [{"end_by": 10}]
    return day


def two_mornings(**changes):
    """With one best plan: the van is late at the mill, rests on its way home, and does the farm next day."""
    return {
        "time_unit": "minutes",
        "start_time": "2027-03-01T08:00:00+01:00",
        "skills": ["fit", "weld"],
        "machines": [
            {"id": "off", "shifts": [], "start_location": "west"},
            {"id": "spare", "skills": [], "start_location": "west"},
            {
                "id": "van",
                "skills": ["fit"],
                "start_location": "west",
                "end_location": "east",
                "shifts": [
                    {"until": 240, "breaks": [{"duration": 30, "from": 95, "start_by": 95}]},
                    {"from": 1440, "until": 1680},
                    {"from": 2880},
                ],
            },
        ],
        "jobs": [
            {
                "id": "mill",
                "location": "mill",
                "durations": {"fit": 60},
                "windows": [{"from": 30}],
                "due": 25,
            },
            {"id": "farm", "location": "farm", "durations": {"fit": 90}, "windows": [{"from": 1500}]},
            {"id": "gate", "location": "gate", "durations": {"weld": 5}, "penalty": 7},
        ],
        "locations": [
            {"id": name, "lat": 50, "lon": 8 + k}
            for k, name in enumerate(["west", "mill", "farm", "east", "gate"])
        ],
        "network": {"type": "matrix", "times": [[10 * abs(a - b) for a in range(5)] for b in range(5)]},
        **changes,
    }


def fleet(crews, jobs, days=1, time_limit=0.2):
    """Crews from their own homes, with lunch, windows and due times."""
    draw = random.Random(1)
    shifts = [
        {"from": at, "until": at + 540, "breaks": [{"duration": 30, "from": at + 210, "start_by": at + 300}]}
        for at in range(0, 1440 * days, 1440)
    ]

    def job(number):
        opens = 1440 * draw.randrange(days) + 30 * draw.randrange(12)
        return {
            "id": f"Job {number}",
            "location": crews + number,
            "durations": {draw.choice(["gas", "water"]): draw.randint(20, 60)},
            "windows": [{"from": opens, "start_by": opens + 120}],
            "due": opens + 45,
        }

    return {
        "time_unit": "minutes",
        "start_time": "2027-03-01T08:00:00+01:00",
        "skills": ["gas", "water"],
        "machines": [{"id": f"Crew {k + 1}", "start_location": k, "shifts": shifts} for k in range(crews)],
        "jobs": list(map(job, range(jobs))),
        "locations": [
            {"id": k, "lat": 50 + draw.random() / 6, "lon": 8 + draw.random() / 3}
            for k in range(crews + jobs)
        ],
        "network": {"type": "haversine", "speed_kmh": 35},
        "options": {"time_limit": time_limit},
    }
