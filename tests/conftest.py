import pytest
from hypothesis import HealthCheck, settings

from tests.servers import RedisServer, Service

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("quick"), derandomize=False, max_examples=3000)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service for all tests that do it no harm."""
    with Service(tmp_path_factory.mktemp("service"), api_processes=2) as running:
        running.wait_for_workers(1)
        yield running


@pytest.fixture
def redis_server(tmp_path):
    with RedisServer(tmp_path / "redis", "--appendonly", "yes", "--appendfsync", "no") as running:
        yield running
