"""Installed outside the checkout, with this environment's dependencies."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.samples import two_sites
from tests.servers import Service

ROOT = Path(__file__).parents[2]
PACKAGES = ("openshop", "service", "worker")
pytestmark = pytest.mark.takes(20)


def run(*command, **arguments):
    return subprocess.run(command, check=True, capture_output=True, text=True, **arguments).stdout


def files_in(folder):
    own = (path for name in PACKAGES for path in (folder / name).rglob("*.*") if path.suffix != ".pyc")
    return {path.relative_to(folder): path.read_bytes() for path in own}


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository with the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("source")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for step in (("init",), ("add", "."), (*author, "commit", "-m", "Copy")):
        run("git", *step, cwd=folder)
    return folder


def test_it_serves_from_a_wheel_and_a_git_url_installs_the_same(source, tmp_path):
    pip, flags = (sys.executable, "-m", "pip"), ("--no-deps", "--no-build-isolation", "--no-index")
    target, from_git = tmp_path / "installed", tmp_path / "from git"
    run(*pip, "wheel", *flags, "--wheel-dir", tmp_path, source)
    run(*pip, "install", *flags, "--target", target, *tmp_path.glob("*.whl"))
    run(*pip, "install", *flags, "--no-compile", "--target", from_git, f"git+{source.as_uri()}")
    assert files_in(from_git) == files_in(target)
    # The same source compiles to the same kernels, which takes a minute.
    for kernel in (ROOT / "openshop").rglob("*.nbi"):
        shutil.copy(kernel, target / kernel.relative_to(ROOT))

    service = Service(tmp_path / "elsewhere", command=(target / "bin" / "openshop", "serve"))
    service.variables["PYTHONPATH"] = str(target)
    service.start_seconds = 600  # where the kernels are in NUMBA_CACHE_DIR, there are none to copy
    found = run(
        sys.executable, "-c", "import service; print(service.__file__)", env=service.variables, cwd=tmp_path
    )
    assert Path(found.strip()).is_relative_to(target)
    with service:
        assert service.get(service.wait(service.submit(two_sites()))["solution_url"]).json()["makespan"] == 91
        for path in ("/", "/embed", "/dashboard/main.js", "/dashboard/vendor/leaflet/leaflet.js", "/docs"):
            assert service.get(path).status_code == 200
