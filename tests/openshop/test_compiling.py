import importlib.util
import os
import subprocess
import sys
import tempfile

import numba
import pytest

KERNELS = """
from openshop.compiling import compiled

@compiled("i8(i8)")
def scaled(number):
    return 2 * number
"""


@pytest.fixture
def script(tmp_path, monkeypatch):
    """With every folder for the cache below `tmp_path`."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    (tmp_path / "kernels.py").write_text(KERNELS)
    return tmp_path / "kernels.py"


def compiles(script, factor=2):
    """Whether running the script compiles its function, which must work either way."""
    spec = importlib.util.spec_from_file_location("kernels", script)
    module = importlib.util.module_from_spec(spec)
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(sys.modules, "kernels", module)
        spec.loader.exec_module(module)
    assert module.scaled(21) == 21 * factor
    return not module.scaled.stats.cache_hits


def test_a_changed_source_is_compiled_again(script):
    assert [compiles(script), compiles(script)] == [True, False]
    script.write_text(KERNELS.replace("2 *", "30 *"))
    assert compiles(script, factor=30)


@pytest.mark.parametrize(
    "damage",
    [lambda _: b"", lambda whole: whole[:-9], lambda whole: whole[:500] + bytes(500) + whole[1000:]],
    ids=["emptied", "cut short", "zeroed"],
)
def test_a_damaged_file_is_compiled_again_once(script, damage):
    compiles(script)
    (file,) = script.parent.rglob("*.nbi")
    file.write_bytes(damage(file.read_bytes()))
    assert [compiles(script), compiles(script)] == [True, False]


def test_a_folder_that_cannot_be_written_to_is_still_read(script, monkeypatch):
    compiles(script)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(script / "below a file"))
    (script.parent / "__pycache__").chmod(0o555)
    assert not compiles(script)


def test_a_user_without_a_home_gets_a_temporary_folder_that_must_be_private(script):
    for blocked in ("__pycache__", "home"):
        (script.parent / blocked).touch()
    assert [compiles(script), compiles(script)] == [True, False]
    (folder,) = script.parent.glob("openshop-kernels-*")
    folder.chmod(0o777)
    assert compiles(script)


def test_portable_code_serves_another_processor_and_only_compiling_is_announced(script):
    first, second = (
        subprocess.run(
            [sys.executable, script], env=os.environ | more, check=True, capture_output=True, text=True
        )
        for more in ({"NUMBA_CPU_NAME": "generic"}, {})
    )
    assert first.stderr.count("Compiling the solver") == 1
    assert second.stderr == ""
