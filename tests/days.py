"""Working days for tests: tiny ones that the solver takes, and seeded ones of any size."""

import numpy as np
from hypothesis import assume

import openshop
from openshop.solver import admit
from tests.day_oracle import assert_sound_day


def admitted(instance):
    """The `Day`. One-way roads may strand a job or a machine, and such a day is refused."""
    try:
        return admit(openshop.load(instance))
    except openshop.InvalidInput as error:
        assert " way from " in str(error)
        return assume(False)


def solved(instance, **options):
    solution = openshop.solve({**instance, "options": options}).to_dict()
    assert_sound_day(instance, solution)
    return solution


def on_a_street(jobs, machines=({"id": "van"},), skills=("repair",), **more):
    """A yard, and locations 10, 20 and 30 minutes along one street from it. The day starts at 08:00."""
    edges = [{"from": tail, "to": head, "time": 10} for tail, head in (("yard", "a"), ("a", "b"), ("b", "c"))]
    return {
        "time_unit": "minutes",
        "start_time": "2027-03-01T08:00:00+01:00",
        "skills": list(skills),
        "machines": list(machines),
        "jobs": [{"location": "a", "durations": dict.fromkeys(skills, 30), **job} for job in jobs],
        "depot": "yard",
        "network": {"type": "graph", "edges": edges},
        **more,
    }


def utility(jobs, crews, days=1, seed=0):
    """Surveys before repairs, some in windows, some optional, some by two at once; homes and lunch."""
    random = np.random.default_rng(seed)
    points = random.uniform(0, 40, (jobs + crews, 2)).round(2).tolist()
    lunch = {"duration": 30, "from": 210, "start_by": 300}
    shifts = [
        {
            "from": at,
            "until": at + 540,
            "breaks": [lunch | {name: at + lunch[name] for name in ("from", "start_by")}],
        }
        for at in range(0, 1440 * days, 1440)
    ]
    abilities = (["survey"], ["repair"], ["survey", "repair"])
    rows, links = [], []
    for k in range(jobs):
        job = {"location": k, "durations": random.integers(3, 15, 2).tolist()}
        opens = 1440 * int(random.integers(days)) + int(random.integers(0, 300))
        job |= [
            {"windows": [{"from": opens, "end_by": opens + 200}]},
            {"due": opens + 60},
            {"penalty": 30},
            {},
        ][k % 4]
        if k % 10 == 3:
            job |= {"order": [], "exclusive": False}
            pair = {
                name: {"job": k, "skill": skill} for name, skill in (("first", "survey"), ("then", "repair"))
            }
            links.append(pair | {"after": "start", "max_gap": 0})
        rows.append(job)
    return {
        "skills": ["survey", "repair"],
        "order": ["survey", "repair"],
        "jobs": rows,
        "links": links,
        "machines": [
            {"skills": abilities[k % 3], "start_location": jobs + k, "shifts": shifts} for k in range(crews)
        ],
        "locations": [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate(points)],
        "network": {"type": "euclidean"},
    }
