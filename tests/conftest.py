import compileall
import gc
import os
import subprocess
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from openshop.solver import preload
from tests import receiver
from tests.servers import RedisServer, Service
from worker.processes import loading

ROOT = Path(__file__).parents[1]

settings.register_profile(
    "quick",
    max_examples=70,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=3000)
settings.register_profile("glance", settings.get_profile("quick"), max_examples=20)
settings.load_profile("quick")


def pytest_addoption(parser):
    parser.addoption("--no-servers", action="store_true", help="skip each test that starts a process")


def pytest_xdist_auto_num_workers(config):
    """Two more than there are cores where tests wait for servers."""
    return min((os.cpu_count() or 1) + (0 if config.getoption("no_servers") else 2), 8)


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compiles once, before xdist starts its workers. In each of those, no solve then spends time loading."""
    with loading():
        preload()
    gc.set_threshold(100_000)  # collecting took a tenth of the property tests' time
    if not hasattr(session.config, "workerinput"):
        for package in ("openshop", "service", "worker"):
            compileall.compile_dir(ROOT / package, quiet=2)  # even under PYTHONDONTWRITEBYTECODE


def pytest_collection_modifyitems(items):
    """Files go to the workers whole and in this order, so that no long one is left for the end."""
    seconds = {item.path: mark.args[0] for item in items if (mark := item.get_closest_marker("takes"))}
    items.sort(key=lambda item: -seconds.get(item.path, 0))


@pytest.fixture(scope="session", autouse=True)
def servers_allowed(pytestconfig):
    with pytest.MonkeyPatch.context() as patch:
        if pytestconfig.getoption("no_servers"):
            patch.setattr(subprocess.Popen, "__init__", lambda *_, **__: pytest.skip("starts a process"))
        yield


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service for all tests that do it no harm."""
    with Service(tmp_path_factory.mktemp("service"), api_processes=2, **receiver.SETTINGS) as running:
        running.wait_for_workers(1)
        yield running


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path / "redis", *RedisServer.DURABLE) as running:
        yield running
