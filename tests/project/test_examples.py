import json
from pathlib import Path

import pytest

import openshop

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize("name", ["delivery-round.json", "home-care-week.json"])
def test_an_example_gets_a_whole_plan_without_a_warning(name):
    instance = json.loads((EXAMPLES / name).read_text())
    solution = openshop.solve(instance)
    assert (solution.lower_bound is not None, solution.warnings) == (True, [])
    verdict = openshop.verify(instance, solution)
    assert (verdict.violations, verdict.cost) == ([], pytest.approx(solution.cost))
