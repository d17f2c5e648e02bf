import os
import subprocess
import sys

KERNELS = """
from openshop.compiling import compiled

@compiled("i8(i8)", "f8(f8)")
def same(number):
    return number
"""


def test_compiling_is_announced_once_and_loading_from_the_cache_is_not(tmp_path):
    script = tmp_path / "kernels.py"
    script.write_text(KERNELS)
    variables = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    first, second = (
        subprocess.run([sys.executable, script], env=variables, check=True, capture_output=True, text=True)
        for _ in range(2)
    )
    assert first.stderr.count("Compiling the solver") == 1
    assert second.stderr == ""
