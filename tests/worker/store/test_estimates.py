import json

import pytest

import openshop
from tests.sample_days import fleet, tuesday
from tests.samples import ring
from worker.store.estimates import batch_bytes, solution_bytes


@pytest.mark.parametrize("document", [ring(300), tuesday(), fleet(6, 100, days=5, time_limit=0)])
def test_estimates_cover_the_solution_and_are_not_far_above_it(document):
    solution = openshop.solve(document)
    size = len(solution.to_json())
    assert size <= solution_bytes(solution.instance) <= 2 * size
    assert size <= batch_bytes(json.dumps(document).encode(), 1) <= 3 * size
