"""Each job that is left out has a reason that is true, in words that someone can act on."""

import pytest

from tests.days import on_a_street, solved

BOTH = ("survey", "repair")
SHORT_SHIFT = [{"id": "van", "shifts": [{"until": 60}]}]


def link(first, then, **gaps):
    return {"first": {"job": first[0], "skill": first[1]}, "then": {"job": then[0], "skill": then[1]}, **gaps}


CASES = {
    "no_skill": (
        on_a_street([{"id": "school"}], [{"skills": ["survey"]}], BOTH),
        "'school' needs 'repair', and no crew has that skill.",
    ),
    "window too far": (
        on_a_street([{"id": "school", "location": "c", "windows": [{"end_by": "2027-03-01T08:50+01:00"}]}]),
        "'school' closes at 08:50, so 'repair' must start by 08:20, and no crew with 'repair' can be there "
        "before 08:30.",
    ),
    "window too short": (
        on_a_street([{"id": "school", "windows": [{"from": 60, "end_by": 80}]}]),
        "'repair' at 'school' takes 30 minutes, which fits none of the job's windows.",
    ),
    "window too short for two": (
        on_a_street([{"id": "school", "windows": [{"from": 60, "end_by": 110}]}], [{}, {}], BOTH),
        "'school' takes 60 minutes with one crew at a time, but its crews can only be at work there from "
        "09:00 to 09:50.",
    ),
    "shift": (
        on_a_street([{"id": "school", "location": "b"}], SHORT_SHIFT),
        "'repair' at 'school' takes 30 minutes, and no crew with 'repair' has a shift with time to get "
        "there, do it and finish.",
    ),
    "pin": (
        on_a_street([{"id": "school"}], pins=[{"job": "school", "skill": "repair", "start": 5}]),
        "'repair' at 'school' is pinned to 08:05, and no crew with 'repair' can be there before 08:10.",
    ),
    "link that waits": (
        on_a_street(
            [{"id": "mast", "windows": [{"start_by": 1}]}, {"id": "school"}],
            links=[link(("mast", "repair"), ("school", "repair"))],
        ),
        "'repair' at 'school' waits for 'repair' at 'mast', which is left out.",
    ),
    "link for two, with one crew": (
        on_a_street(
            [{"id": "school", "exclusive": False}],
            skills=BOTH,
            links=[link(("school", "survey"), ("school", "repair"), after="start", max_gap=0)],
        ),
        "Even with no other job, no way was found to fit all 2 operations of 'school'. Try a looser link or "
        "another crew.",
    ),
    "shift, whatever the pin": (
        on_a_street(
            [{"id": "school", "durations": [90]}],
            [*SHORT_SHIFT, {**SHORT_SHIFT[0], "id": "car"}],
            pins=[{"job": "school", "skill": "repair", "machine": "van"}],
        ),
        "'repair' at 'school' takes 90 minutes, and no crew that it is pinned to has a shift with time to "
        "get there, do it and finish.",
    ),
    "shift with a break": (
        on_a_street(
            [{"id": "school", "windows": [{"end_by": 600}]}],
            [{"shifts": [{"until": 70, "breaks": [{"duration": 30, "from": 20, "start_by": 25}]}]}],
        ),
        "Even with no other job, no way was found to fit 'school' between 08:00 and 18:00. Try another time "
        "for a break or a wider window.",
    ),
    "link to another job, with one crew": (
        on_a_street(
            [{"id": "mast"}, {"id": "school"}],
            links=[link(("mast", "repair"), ("school", "repair"), after="start", max_gap=0)],
        ),
        "Even with only the jobs that it cannot do without, no way was found to fit 'school'. Try a looser "
        "link or another crew.",
    ),
    "penalty of two that wait for each other": (
        on_a_street(
            [{"id": "mast", "penalty": 1}, {"id": "school", "penalty": 1}],
            skills=BOTH,
            links=[
                link(("mast", "survey"), ("school", "survey")),
                link(("school", "repair"), ("mast", "repair")),
            ],
        ),
        "No place was found for 'school', together with the jobs that it cannot do without, that is worth "
        "its penalty of 1.",
    ),
    "no_room": (
        on_a_street([{"id": "mast", "location": "yard"}, {"id": "school"}], SHORT_SHIFT),
        "Beside the other jobs, no room was found for 'school' among the crews with 'repair'. Try a longer "
        "shift or another crew.",
    ),
    "penalty": (
        on_a_street([{"id": "school", "penalty": 49}]),
        "The cheapest place that was found for 'school' adds 50, and leaving it out costs 49. Raise its "
        "penalty, or remove it, to have the job planned.",
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_reason_names_the_cause(name):
    instance, detail = CASES[name]
    solution = solved(instance, time_limit=30)
    entry = solution["unassigned"][-1]
    assert (entry["job"], entry["reason"], entry["detail"]) == ("school", name.split()[0].strip(","), detail)
    assert solution["status"] == ("optimal" if name.startswith("penalty") else "infeasible")
