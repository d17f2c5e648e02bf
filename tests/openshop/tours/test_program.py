import subprocess
import sys

import pytest

SCRIPT = """
import highspy, openshop
from tests import samples

def theirs():
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("threads", 2)
    highs.addVariable(1, 2, 1)
    assert highs.run() == highspy.HighsStatus.kOk

def ours():
    solution = openshop.solve(samples.scattered(40, longest=0, time_limit=60))
    assert solution.status == "optimal" and solution.method.bound in ("held_karp", "branch_and_cut")
"""


@pytest.mark.parametrize("calls", ["theirs(); ours()", "ours(); theirs()"])
def test_a_callers_own_use_of_highs_and_ours_leave_each_other_alone(calls):
    subprocess.run([sys.executable, "-c", SCRIPT + calls], check=True)
