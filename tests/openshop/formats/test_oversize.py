import json

import pytest

from openshop import LimitExceeded
from openshop.formats import refuse_oversize

JOB = {"durations": [1, 2], "details": {"order": "4711", "note": '{"due": 5, "windows": {}}' * 3}}
JOBS = [JOB] * 10_001
WIDE = [{"durations": [1] * 20}] * 100_001


@pytest.mark.parametrize(
    ("document", "pointer", "words"),
    [
        ({"jobs": JOBS, "objective": {}}, "/jobs", "10,001 jobs or operations"),
        ({"jobs": [*JOBS, JOB | {"due": 5}]}, "/jobs", "10,002 jobs or operations"),
        ({"jobs": JOBS, "machines": [{}, {"shifts": []}]}, "/jobs", "10,001 jobs or operations"),
        ({"jobs": JOBS, "machines": [{}] * 201}, "/machines", "201 machines"),
        ({"jobs": WIDE}, "/jobs", "2,000,020 operations"),
        ({"jobs": JOBS, "network": {"times": [[0] * 5001]}}, "/network/times", "5,001 locations"),
    ],
)
def test_too_long_a_list_is_found_in_the_text(document, pointer, words):
    with pytest.raises(LimitExceeded, match=words) as refusal:
        refuse_oversize(json.dumps(document).encode())
    assert refusal.value.errors[0].pointer == pointer


def test_the_names_of_rules_among_the_details_make_no_day():
    text = json.dumps({"jobs": JOBS, "network": None}).encode()
    refuse_oversize(text)
    with pytest.raises(LimitExceeded):
        refuse_oversize(text, as_day=True)
