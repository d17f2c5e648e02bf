"""A client that openapi-python-client generates from the spec. `make clients` checks one for TypeScript."""

import io
import json
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml

from tests.sample_days import tuesday

SPEC = Path(__file__).parents[3] / "openapi.yaml"
pytestmark = pytest.mark.takes(15)


class Generated:
    def __init__(self, client):
        self.client, self.models = client, import_module("generated.models")

    def call(self, operation, *path, **arguments):
        return import_module(f"generated.api.{operation}").sync(*path, client=self.client, **arguments)


@pytest.fixture(scope="module")
def api(service, tmp_path_factory):
    folder = tmp_path_factory.mktemp("client")
    (folder / "config.yaml").write_text("post_hooks: []")  # formatting takes longer than generating
    command = [Path(sys.executable).with_name("openapi-python-client"), "generate", "--fail-on-warning"]
    command += ["--path", SPEC, "--meta", "none", "--config", "config.yaml", "--output-path", "generated"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(folder)
        with import_module("generated").Client(service.url, httpx_args={"trust_env": False}) as client:
            yield Generated(client)


def test_no_object_in_the_spec_is_left_untyped():
    def untyped(node, pointer):
        if isinstance(node, dict):
            if node.get("type") == "object" and not (
                node.get("properties") or node.get("additionalProperties")
            ):
                yield pointer
            for name, below in node.items():
                yield from untyped(below, f"{pointer}/{name}")
        elif isinstance(node, list):
            for below in node:
                yield from untyped(below, pointer)

    assert list(untyped(yaml.safe_load(SPEC.read_text()), "")) == []


def test_a_model_sends_only_what_it_was_given(api):
    models = api.models
    instance = models.Instance([models.Job([30, 45])], machines=[models.Machine()], options=models.Options())
    assert instance.to_dict() == {"jobs": [{"durations": [30, 45]}], "machines": [{}], "options": {}}


def test_a_day_is_solved_exported_replanned_and_deleted(api):
    models = api.models
    solution = api.call("solve.solve", body=models.Instance.from_dict(tuesday()))
    id_ = solution.id
    assert id_ in [item.id for item in api.call("solutions.list_solutions").items]
    for picture in ("get_gantt", "get_map"):
        assert b"<svg" in api.call(f"solutions.{picture}", id_).payload.read()
    assert api.call("solutions.get_workbook", id_).payload.read(2) == b"PK"
    assert "BEGIN:VEVENT" in api.call("solutions.get_calendar", id_)
    assert api.call("solutions.get_routes", id_).features[0].geometry.coordinates

    instance, plan = api.call("solutions.get_instance", id_), models.Plan.from_dict(solution.to_dict())
    assert api.call("verify.verify", body=models.VerifyRequest(instance, plan)).feasible
    job = models.Job(instance.jobs[0].durations, id="new", location=instance.jobs[0].location)
    update = models.Update(now=0, jobs=[job], options=models.Options(time_limit=0.1))
    assert api.call("replan.replan", id_, body=update).previous_id == id_
    api.call("solutions.delete_solution", id_)
    assert api.call("solutions.get_solution", id_).status == 404


def test_files_and_json_lines_can_be_sent(api):
    def file(text, name=None):
        return import_module("generated.types").File(io.BytesIO(text.encode()), name)

    table = "id,fit (min)\nmill,5"
    for body in (file(table), api.models.ImportFilesBody([file(table, "jobs.csv")])):
        instance = api.call("import_.import_", body=body)
        assert instance.jobs[0].id == "mill"
    assert api.call("batches.submit_batch", body=file(f"{json.dumps(instance.to_dict())}\n" * 3)).total == 3
