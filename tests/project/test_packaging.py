"""Installed outside the checkout, with this environment's dependencies."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.samples import two_sites
from tests.servers import Service

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.takes(50)


def run(*command, **arguments):
    return subprocess.run(command, check=True, capture_output=True, text=True, **arguments).stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A git repository with the checkout's files as they are now."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("openshop", "service", "worker"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false")
    for step in (("init",), ("add", "."), (*author, "commit", "-m", "Copy")):
        run("git", *step, cwd=folder)
    return folder


@pytest.mark.parametrize("kind", ["wheel", "git URL"])
def test_it_serves_from_an_installation(source, tmp_path, kind):
    pip, flags = (sys.executable, "-m", "pip"), ("--no-deps", "--no-build-isolation", "--no-index")
    package, target = f"git+{source.as_uri()}", tmp_path / "installed"
    if kind == "wheel":
        run(*pip, "wheel", *flags, "--wheel-dir", tmp_path, source)
        (package,) = tmp_path.glob("*.whl")
    run(*pip, "install", *flags, "--target", target, package)
    # The same source compiles to the same kernels, which takes half a minute.
    for kernel in (ROOT / "openshop").rglob("*.nb[ic]"):
        shutil.copy(kernel, target / kernel.relative_to(ROOT))

    service = Service(tmp_path / "elsewhere", command=(target / "bin" / "openshop", "serve"))
    service.variables["PYTHONPATH"] = str(target)
    found = run(
        sys.executable, "-c", "import service; print(service.__file__)", env=service.variables, cwd=tmp_path
    )
    assert Path(found.strip()).is_relative_to(target)
    with service:
        assert service.get(service.wait(service.submit(two_sites()))["solution_url"]).json()["makespan"] == 91
        assert [service.get(path).status_code for path in ("/", "/dashboard/main.js", "/docs")] == [200] * 3
