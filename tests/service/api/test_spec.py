import os
import subprocess
import sys
from pathlib import Path

import pytest
import schemathesis
import yaml

from service.api.examples import BATCH_EXAMPLE, REQUEST_EXAMPLES, SOLUTION_EXAMPLE, VERIFY_EXAMPLE
from tests.servers import Service

SPEC = Path(__file__).parents[3] / "openapi.yaml"
pytestmark = pytest.mark.takes(80)
SCHEMATHESIS = """
generation.max-examples = 25

# These wrap an instance or an update, whose fields /v1/solve and a solution's replan have had one by one.
[[operations]]
include-name = [
  "POST /v1/batches", "POST /v1/verify", "POST /v1/days/{name}/replan", "POST /v1/solutions/{id}/slots"
]
phases.coverage.enabled = false
generation.max-examples = 8
"""


def test_the_file_is_what_the_schemas_generate(service):
    assert yaml.safe_load(SPEC.read_text()) == service.get("/openapi.json").json(), "run `make openapi`"


def test_the_examples_are_true(service):
    solution = service.post("/v1/solve", REQUEST_EXAMPLES["graph"]["value"]).json()
    assert {**solution, "id": ""} == {**SOLUTION_EXAMPLE, "id": ""}
    assert service.post("/v1/verify", VERIFY_EXAMPLE).json()["feasible"]
    assert service.wait(service.submit(BATCH_EXAMPLE["instances"]))["done"] == len(REQUEST_EXAMPLES)


def test_answers_about_real_work_are_within_the_spec(service):
    """Generated requests do not hit upon an id, so these are made by hand."""
    spec = schemathesis.openapi.from_path(SPEC)
    instance = {**REQUEST_EXAMPLES["matrix"]["value"], "options": {"paths": True, "depot_options": True}}
    instance["locations"] = [{"id": k, "lat": k, "lon": k} for k in range(3)]
    instance |= {"time_unit": "minutes", "start_time": "2027-03-01T08:00:00Z"}
    task, batch = service.submit(instance), service.submit([instance, {}])
    service.wait(batch)
    solution = service.wait(task)["solution_url"]
    exports = [
        f"{solution}/{name}"
        for name in (
            "gantt.svg",
            "map.svg",
            "routes.geojson",
            "schedule.csv",
            "schedule.xlsx",
            "calendar.ics",
        )
    ]
    for path in (task, batch, f"{batch}/results", solution, *exports):
        response = service.get(path)
        assert response.status_code == 200
        spec[path.replace(path.split("/")[3], "{id}")]["GET"].validate_response(response)
    spec["/v1/solutions/{id}/embed"]["POST"].validate_response(service.post(f"{solution}/embed"))
    for table in ("id,fit (min)\nmill,5", "id,fit (min)\nmill,5\nfarm,soon"):
        response = service.post("/v1/import?explain=tables", data=table)
        assert response.json()["tables"][0]["columns"][0]["cells"][0] == "mill"
        spec["/v1/import"]["POST"].validate_response(response)


@pytest.mark.parametrize("seed", [int(os.environ.get("FUZZ_SEED", 1))])
def test_generated_requests_get_no_500_and_no_answer_outside_the_spec(tmp_path, seed):
    checks = ["not_a_server_error", "status_code_conformance", "content_type_conformance"]
    checks += ["response_headers_conformance", "response_schema_conformance"]
    (tmp_path / "schemathesis.toml").write_text(SCHEMATHESIS)
    with Service(tmp_path, workers=0) as service:
        command = [Path(sys.executable).with_name("schemathesis"), "run", SPEC, "--url", service.url]
        command += ["--checks", ",".join(checks), "--seed", str(seed)]
        command += ["--phases", "examples,coverage,fuzzing", "--suppress-health-check", "all"]
        result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=400)
    assert result.returncode == 0, result.stdout
