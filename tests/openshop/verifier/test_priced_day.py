import pytest

import openshop
from tests.openshop.formats.test_rules_reader import ABSENT, changed
from tests.priced_day import COST, DAY, PLAN, TERMS


def day(*changes):
    instance = DAY
    for pointer, value in zip(changes[::2], changes[1::2], strict=True):
        instance = changed(pointer, value, instance)
    return instance


def plan(van, bike=(("office", 0),)):
    routes = {"van": van, "bike": bike}.items()
    return {
        "routes": [
            {"machine": machine, "steps": [{"job": job, "start": start} for job, start in steps]}
            for machine, steps in routes
        ]
    }


FLOUR, CRATES, EGGS = ("flour", 30), ("crates", 50), ("eggs", 90)
UNLIMITED = ("/machines/0", {"id": "van", "work_factor": 2})
AT_THE_SHOP = {"now": 55, "steps": [{"job": "crates", "machine": "van", "start": 15}]}
EXAMPLES = [
    ("machine", day("/jobs/3/forbidden_machines", ["bike"]), PLAN, "among the job's `forbidden_machines`"),
    ("machine", day("/jobs/3/allowed_machines", []), PLAN, "not among the job's `allowed_machines`"),
    ("machine", day("/jobs/3/durations", [{"van": 41}]), PLAN, "`durations` name only other machines"),
    (
        "different_machines",
        day("/links/0/first/job", "flour"),
        PLAN,
        "does both 'drop' at 'flour' and 'drop' at 'eggs'",
    ),
    ("group", day("/groups/0/penalty", ABSENT), PLAN, "group 0 go to 'bike' and 'van'. The group allows 1"),
    ("capacity", day("/machines/0/capacity/kg", 80), PLAN, "sets out with 80.1 kg, but takes 80 kg"),
    ("capacity", day("/jobs/1/pickup/kg", 71), PLAN, "carries 101 kg after 'drop' at 'crates'"),
    (
        "capacity",
        day("/jobs/3/pickup", {"boxes": 1}),
        PLAN,
        "1 boxes after 'drop' at 'office', but takes none",
    ),
    ("shipment", day("/shipments/0/from", "office"), PLAN, "which is on the route of machine 'bike'"),
    ("shipment", day("/shipments/0/to", "flour"), PLAN, "from 'crates', where it only goes later"),
    ("shipment", day("/jobs/2/penalty", 1), plan([FLOUR, CRATES]), "for 'eggs', which is left out"),
    ("shipment", day("/jobs/1/penalty", 1), plan([FLOUR, EGGS]), "from 'crates', which is left out"),
    (
        "on_board",
        day(*UNLIMITED, "/progress", AT_THE_SHOP),
        plan([("crates", 15), ("flour", 55), ("eggs", 150)], [("office", 55)]),
        "delivers to 'flour', but its route has begun without the goods",
    ),
    (
        "on_board",
        day(*UNLIMITED, "/progress", AT_THE_SHOP, "/groups", [], "/machines/1", {"id": "bike"})
        | {"previous": PLAN},
        plan([("crates", 15), ("eggs", 150)], [("office", 55), ("flour", 120)]),
        "the goods are on board the route of machine 'van', which has begun",
    ),
    ("max_steps", day("/machines/0/max_steps", 2), PLAN, "has 3 steps, but its `max_steps` is 2"),
    ("max_duration", day("/machines/0/max_duration", 119), PLAN, "is out for 120 minutes"),
    ("max_duration", DAY, changed("/routes/0/departure", 14, PLAN), "is out for 121 minutes"),
    ("max_travel", day("/machines/0/max_travel", 54.9), PLAN, "travels for 55 minutes"),
    ("max_distance", day("/machines/0/max_distance", 32), PLAN, "covers a distance of 32.5"),
    ("too_early", DAY, changed("/routes/0/departure", 16, PLAN), "cannot be there before 31"),  # the setup
    ("too_early", DAY, plan([FLOUR, ("crates", 49), EGGS]), "cannot be there before 50"),  # the work factor
]


def test_a_plan_at_all_of_its_limits_is_feasible_and_has_its_cost():
    verdict = openshop.verify(DAY, PLAN).to_dict()
    assert (verdict["violations"], verdict["terms"], verdict["cost"]) == ([], TERMS, COST)


@pytest.mark.parametrize(("kind", "instance", "solution", "words"), EXAMPLES)
def test_one_broken_rule_gives_one_violation(kind, instance, solution, words):
    violations = openshop.verify(instance, solution).violations
    assert [violation.kind for violation in violations] == [kind]
    assert words in violations[0].detail


def test_a_violation_of_a_limit_gives_the_value_and_the_limit():
    [violation] = openshop.verify(day("/jobs/1/pickup/kg", 71), PLAN).violations
    assert (violation.job, violation.goods, violation.value, violation.limit) == ("crates", "kg", 101, 100)


def test_a_full_load_of_fractions_fits():
    jobs = [{"durations": [1], "delivery": 0.1}, {"durations": [1], "delivery": 0.2, "pickup": 0.3}]
    steps = [{"job": 0, "start": 0}, {"job": 1, "start": 1}]
    assert openshop.verify(
        {"jobs": jobs, "machines": [{"capacity": 0.3}]}, {"routes": [{"steps": steps}]}
    ).feasible


def test_what_has_happened_breaks_no_limit():
    facts = [{"job": job, "machine": "van", "start": start} for job, start in (FLOUR, CRATES, EGGS)]
    facts.append({"job": "office", "machine": "bike", "start": 0})
    strict = ("/machines/0/max_steps", 1, "/machines/0/capacity/kg", 1, "/groups/0/penalty", ABSENT)
    assert openshop.verify(day(*strict, "/progress", {"now": 100, "steps": facts}), PLAN).violations == []


def test_a_break_that_is_not_given_is_taken_where_it_lets_the_machine_leave_latest():
    lunch = {"duration": 10, "from": 12, "start_by": 80}  # on the way out, or in the wait at the farm
    verdict = openshop.verify(day("/machines/0/shifts/0/breaks", [lunch]), PLAN)
    assert (verdict.violations, verdict.cost) == ([], COST)
