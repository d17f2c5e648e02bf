import io
from pathlib import Path

import openpyxl
import pytest

from tests.samples import two_sites
from tests.service.answers import assert_problem

EXAMPLES = Path(__file__).parents[4] / "examples"
SITES, TIMES = ((EXAMPLES / name).read_bytes() for name in ("sites.csv", "times.csv"))


def test_files_become_an_instance_and_its_solution_files_again(service):
    files = [("file", ("sites.csv", SITES)), ("file", ("times.csv", TIMES.removeprefix(b"minutes")))]
    assert_problem(service.post("/v1/import", files=files), 422, "times.csv", "/travel_unit")
    instance = service.post("/v1/import", files=files, data={"travel_unit": "minutes"}).json()
    solution = service.post("/v1/solve", {**instance, "depot": "Yard"}).json()
    assert solution["makespan"] == 221
    for name, media_type in {
        "gantt.svg?width=400&from=10&to=90": "image/svg+xml",
        "map.svg": "image/svg+xml",
        "routes.geojson": "application/geo+json",
        "schedule.csv?delimiter=semicolon": "text/csv; charset=utf-8",
    }.items():
        response = service.get(f"/v1/solutions/{solution['id']}/{name}")
        assert response.headers["Content-Type"] == media_type
        assert "Café meter" in response.content.decode()


def test_one_file_may_be_the_body(service):
    assert len(service.post("/v1/import?speed_kmh=30", data=SITES).json()["jobs"]) == 6
    assert_problem(service.post("/v1/import?speed_km=30", data=SITES), 422, "Did you mean 'speed_kmh'")
    broken = {"Content-Type": "multipart/form-data; boundary=x"}
    assert_problem(service.post("/v1/import", data=SITES, headers=broken), 400, "multipart")


@pytest.mark.parametrize(
    "name",
    [
        "gantt.svg?width=5",
        "gantt.svg?from=nan",
        "gantt.svg?from=9&to=3",
        "schedule.csv?delimiter=x",
        "routes.geojson",
    ],
)
def test_what_cannot_be_exported_is_a_422(service, name):
    assert_problem(
        service.get(f"/v1/solutions/{service.post('/v1/solve', two_sites()).json()['id']}/{name}"), 422
    )


def test_a_workbook_becomes_a_day_and_its_plan_a_workbook(service):
    options = {"date": "2027-07-01", "time_zone": "Europe/Berlin", "speed_kmh": 25, "explain": "true"}
    answer = service.post(
        "/v1/import", data=(EXAMPLES / "working-day.xlsx").read_bytes(), params=options
    ).json()
    assert {"file": "The file, sheet Crews", "heading": "Shift", "role": "shift", "unit": None} in answer[
        "columns"
    ]
    solution = service.post("/v1/solve", answer["instance"]).json()
    assert solution["start_time"] == "2027-07-01T08:00:00+02:00"
    book = openpyxl.load_workbook(
        io.BytesIO(service.get(f"/v1/solutions/{solution['id']}/schedule.xlsx").content)
    )
    assert book.sheetnames == ["Ana", "Van 1", "Van 2", "Left out", "Totals"]
