"""Programs are written against these. Add to the lists; never take from them."""

import importlib
import inspect
import sys

import pytest
import requests

import openshop
from tests.samples import two_sites
from tests.servers import Program, environment, free_port

PARAMETERS = {
    "solve": "instance",
    "load": "source",
    "verify": "instance solution",
    "a_prime": "durations legs",
    "from_arrays": "durations options",
    "from_networkx": "graph jobs time fields",
    "Instance": "job_ids durations job_locations machine_ids travel_factors location_ids xy latlon network "
    "depots name time_unit start_time options",
    "Solution": "id status makespan lower_bound gap depot method routes instance warnings "
    "paths depot_options",
    "Route": "jobs arrival start end finish work travel wait",
    "Verdict": "feasible makespan violations",
    "Violation": "kind detail machine job start earliest other_machine",
}


@pytest.mark.parametrize("name", PARAMETERS)
def test_parameters_keep_their_names_and_places_and_new_ones_are_optional(name):
    released = PARAMETERS[name].split()
    parameters = list(inspect.signature(getattr(openshop, name)).parameters.values())
    if parameters[-1].kind is inspect.Parameter.VAR_KEYWORD:  # which stays last
        assert parameters.pop().name == released.pop()
    assert [parameter.name for parameter in parameters[: len(released)]] == released
    assert all(parameter.default is not parameter.empty for parameter in parameters[len(released) :])


def test_results_and_errors_keep_their_attributes():
    solution = openshop.solve(two_sites())
    assert isinstance(solution, openshop.Solution)
    assert solution.method._fields == ("schedule", "tour", "bound")
    assert solution.instance.location_id(1) == "B"
    assert solution.instance.options.time_limit == 1
    assert solution.instance.network.directed is False
    assert openshop.verify(solution.instance, solution).to_dict()["feasible"]
    with pytest.raises(openshop.InvalidInput) as caught:
        openshop.load({"jobs": []})
    assert caught.value.errors[0]._fields == ("pointer", "detail")
    assert issubclass(openshop.LimitExceeded, openshop.InvalidInput)


def test_the_function_that_queued_jobs_name_is_there():
    assert callable(importlib.import_module("worker.runner").run_current_chunk)


def test_gunicorn_takes_its_settings_by_their_name(tmp_path, redis_server):
    port = free_port()
    command = [
        sys.executable,
        "-m",
        "gunicorn",
        "-c",
        "python:service.gunicorn_conf",
        "-b",
        f"127.0.0.1:{port}",
    ]
    with (
        Program(tmp_path, command, environment(redis_server.url, api_processes=1), port),
        requests.Session() as web,
    ):
        web.trust_env = False
        assert (
            web.post(f"http://127.0.0.1:{port}/v1/solve", json=two_sites(), timeout=60).json()["makespan"]
            == 91
        )
