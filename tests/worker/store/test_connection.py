import subprocess
import sys

import pytest

from tests.servers import OPENSHOP, environment
from worker.store.connection import BadUrl, impatient


@pytest.mark.parametrize(
    "url",
    [
        *(f"redis://:{start}{sign}cret@localhost:1" for start in ("se", "12") for sign in "#/?["),
        "redis://localhost:1?password=se#cret",
        "unix://:se/cret@/run/redis.sock",
        "redis://:secret@localhost:99999",
        "redis://:secret@localhost:1?socket_timeout=soon",
        "redis://:secret@localhost:1?colour=red",
    ],
)
def test_a_url_that_would_be_misread_is_refused_without_its_password(url):
    with pytest.raises(BadUrl, match="%23") as caught:
        impatient(url, 1)
    assert "cret" not in str(caught.value)
    assert caught.value.__context__ is None


@pytest.mark.parametrize(
    "url",
    ["redis://:a%23b@c@localhost:1/2", "rediss://localhost:1?password=a%23b@c", "unix://:a%23b@c@/run/a@b"],
)
def test_an_escaped_password_is_read(url):
    assert impatient(url, 1).connection_pool.connection_kwargs["password"] == "a#b@c"


@pytest.mark.parametrize("command", [[OPENSHOP, "serve"], [sys.executable, "-m", "worker.health"]])
def test_a_command_says_so_in_one_line(command):
    done = subprocess.run(
        command, env=environment("redis://:swordfish#1@localhost"), capture_output=True, text=True
    )
    (line,) = done.stderr.splitlines()
    assert done.returncode
    assert "REDIS_URL cannot be read" in line
    assert "swordfish" not in line
