import signal
import socket
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.days import utility
from tests.samples import unprovable
from tests.servers import OPENSHOP, Service, cpu_seconds, environment, is_running, until

pytestmark = pytest.mark.takes(100)


def refusal(folder, *arguments, **settings):
    result = subprocess.run(
        [OPENSHOP, *arguments],
        cwd=folder,
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=60,
    )
    (line,) = (result.stdout + result.stderr).splitlines()
    return result.returncode, line


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_a_signal_lets_requests_finish_and_leaves_nothing_running(tmp_path, number):
    with Service(tmp_path) as service, ThreadPoolExecutor(1) as pool:
        assert service.url.startswith("http://127.0.0.1:")
        (api,) = service.children("gunicorn")[0].children()
        before = cpu_seconds(api)
        in_flight = pool.submit(service.post, "/v1/solve", unprovable(2))
        until(lambda: cpu_seconds(api) > before + 0.1)
        family = service.family()
        service.process.send_signal(number)
        assert in_flight.result().status_code == 200
        assert service.process.wait(20) == 0
        assert not any(map(is_running, family))
        assert "Traceback" not in service.log.read_text()


def test_a_search_that_a_shutdown_interrupts_keeps_its_best_plan(tmp_path):
    with Service(tmp_path) as service:
        task = service.submit(utility(150, 6) | {"options": {"time_limit": 300}})
        shown = until(lambda: (best := service.get(task).json()["best"]) and best["seconds"] > 2 and best)
    with service:
        waiting = service.get(task).json()
        assert waiting["state"] == "running" and waiting["best"]["seconds"] > shown["seconds"]
        until(service.horses)
        service.post(f"{task}/stop")
        ended = service.wait(task)
        solution = service.get(ended["solution_url"]).json()
    assert solution["cost"] == ended["best"]["cost"] <= waiting["best"]["cost"]
    assert solution["stopped"] and ended["best"]["seconds"] > waiting["best"]["seconds"]


def test_killing_the_supervisor_alone_leaves_nothing_running(tmp_path):
    """Also, its data folder's name is too long for a socket."""
    with Service(tmp_path, data_dir=tmp_path / ("long name " * 12).strip()) as service:
        service.wait(service.submit(unprovable(60)), ["running"])
        family = service.family()
        service.process.kill()
        until(lambda: not any(map(is_running, family)), 30)


def test_a_second_service_on_one_data_folder_refuses(service):
    status, line = refusal(service.folder, "serve", "--port", "0")
    assert (status, "Another openshop is using the data folder" in line) == (3, True)
    assert service.get("/readyz").status_code == 200


def test_a_taken_port_gets_one_line(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        status, line = refusal(tmp_path, "serve", "--port", str(port))
    assert (status, line) == (3, f"Error: Cannot listen on 127.0.0.1, port {port}: Address already in use.")


@pytest.mark.parametrize(
    ("arguments", "settings", "status", "words"),
    [
        (["serve", "--host", "0.0.0.0"], {}, 3, "OPENSHOP_ALLOW_ANONYMOUS=1"),
        (["serve"], {"api_keys": "short"}, 2, "16 or more"),
        (["serve"], {"workers": "many"}, 2, "OPENSHOP_WORKERS must be a whole number"),
        (["serve"], {"redis_url": "localhost:6379"}, 2, "must start with redis://"),
        (["worker"], {}, 3, "Set REDIS_URL"),
    ],
)
def test_a_bad_setting_gets_one_line(tmp_path, arguments, settings, status, words):
    code, line = refusal(tmp_path, *arguments, **settings)
    assert code == status
    assert words in line
