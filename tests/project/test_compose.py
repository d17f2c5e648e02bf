"""Without a container engine: the file is checked against its schema, and its commands run as processes."""

import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.samples import two_sites
from tests.servers import OPENSHOP, Program, RedisServer, Service, environment, until

FILE = Path(__file__).parents[2] / "docker-compose.yml"
SERVICES = yaml.safe_load(FILE.read_text())["services"]
pytestmark = pytest.mark.takes(20)


def test_the_file_is_valid_and_exposes_nothing_without_keys():
    subprocess.run(
        [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec", FILE],
        check=True,
    )
    assert SERVICES["api"]["environment"]["OPENSHOP_ALLOW_ANONYMOUS"] == "${OPENSHOP_ALLOW_ANONYMOUS:-0}"
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]


def test_its_three_commands_work_together_and_their_health_checks_tell(tmp_path):
    def command(name):
        return [OPENSHOP, *SERVICES[name]["command"][1:]]

    def healthy(name):
        check = [
            word.replace("http://127.0.0.1:8000", api.url)
            for word in SERVICES[name]["healthcheck"]["test"][2:]
        ]
        return not subprocess.run(
            [sys.executable, *check], env=environment(redis.url), capture_output=True
        ).returncode

    redis = RedisServer(tmp_path, *SERVICES["redis"]["command"][1:])
    with redis, Service(tmp_path, redis.url, command("api")) as api:
        task = api.submit(two_sites())
        assert (healthy("api"), healthy("worker"), api.get(task).json()["state"]) == (True, False, "queued")
        with Program(tmp_path, command("worker"), environment(redis.url)):
            assert api.get(api.wait(task)["solution_url"]).json()["makespan"] == 91
            until(lambda: healthy("worker"))
        redis.stop()
        assert not healthy("api")
