import json
import signal
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.cli import main
from tests.samples import numbered, scattered, two_sites, unprovable
from tests.servers import OPENSHOP, free_port, heed_ctrl_c

EXAMPLES = Path(__file__).parents[3] / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("instance.json").write_text(json.dumps(two_sites()))
    return lambda *words, **rest: CliRunner().invoke(
        main, list(map(str, words)), catch_exceptions=False, **rest
    )


def test_a_mistyped_command_is_refused_and_help_lists_them_all(run):
    assert run("solv").exit_code == 2
    assert {"solve", "import", "serve"} < set(main.commands)  # where click looks for a suggestion
    assert "replan  Plan the rest of the day" in run("--help").stdout


def test_solve_prints_a_plan_or_its_json(run):
    assert run("solve", "instance.json").stdout.startswith(
        "Makespan 91, proved optimal.\nDepot: A\n\nsurvey: "
    )
    solution = json.loads(run("solve", "-", "--json", "--depot", "B", input=json.dumps(two_sites())).stdout)
    assert solution["depot"] == "B"


def test_solve_writes_files_that_verify_accepts_until_they_are_edited(run):
    tables = (EXAMPLES / "sites.csv", EXAMPLES / "times.csv", "--travel-unit", "minutes", "--depot", "Yard")
    assert "08:06" in run("solve", *tables, "--start-time", "2027-03-01T08:00+01:00", "--out", "plan").stdout
    assert {path.suffix for path in Path("plan").iterdir()} == {".json", ".csv", ".svg", ".geojson", ".xlsx"}
    Path("imported.json").write_text(run("import", *tables).stdout)
    result = run("verify", "imported.json", "plan/solution.json")
    assert (result.exit_code, result.stdout) == (0, "Feasible. Makespan 221.\n")

    plan = json.loads(Path("plan/solution.json").read_text())
    plan["routes"][0]["steps"][0]["start"] = 0
    result = run("verify", "plan/instance.json", "-", input=json.dumps(plan))
    assert (result.exit_code, result.stdout.startswith("Infeasible."), "survey" in result.stdout) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["solve", "absent.json"], 2, "absent.json: No such file"),
        (["solve", "."], 2, "Is a directory"),
        (["solve", EXAMPLES / "sites.csv"], 2, "Give --speed-kmh."),
        (["solve", EXAMPLES / "sites.csv", "--speed-kmh", "fast"], 2, "--speed-kmh: Expected a number"),
        (
            ["solve", "instance.json", "--depot", "a"],
            2,
            "--depot: The network has no location 'a'. Did you mean 'A'?",
        ),
        (["solve", "instance.json", "--out", "instance.json"], 2, "File exists"),
        (["verify", "instance.json", EXAMPLES / "sites.csv"], 2, "sites.csv: Not JSON"),
        (["batch", EXAMPLES / "batch.jsonl", "--url", f"127.0.0.1:{free_port()}"], 3, "Cannot reach"),
    ],
)
def test_a_failure_is_one_line_and_a_status(run, words, status, message):
    result = run(*words)
    assert (result.exit_code, result.stdout, len(result.stderr.splitlines())) == (status, "", 1)
    assert message in result.stderr


def saved(name):
    return [json.loads(line) for line in Path(name).read_text().splitlines()]


def test_batch_saves_the_results_in_order(run, service):
    assert run("batch", EXAMPLES / "batch.jsonl", "--url", service.url).exit_code == 0
    assert [item["solution"]["name"] for item in saved("batch.results.jsonl")] == [
        "no travel",
        "matrix",
        "three crews",
    ]

    Path("some.json").write_text(json.dumps({"instances": [numbered(1), {}]}, indent=2))
    result = run("batch", "some.json", "--url", service.url, "--out", "out.jsonl")
    assert (result.exit_code, result.stdout) == (1, "1 done, 1 failed. The results are in out.jsonl.\n")


def test_ctrl_c_cancels_the_batch(run, service):
    Path("slow.jsonl").write_text(json.dumps(unprovable(200)))
    command = [OPENSHOP, "batch", "slow.jsonl", "--url", service.url]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c) as process:
        batch = process.stderr.readline().split(service.url)[1].strip()
        service.wait(batch, ["running"])
        process.send_signal(signal.SIGINT)
        assert process.wait(20) == 1
    assert saved("slow.results.jsonl") == [{"index": 0, "state": "cancelled"}]


def test_verify_gives_the_cost_where_it_is_not_the_makespan(run):
    Path("day.json").write_text(json.dumps({"jobs": [{"durations": [5], "due": 1}]}))
    plan = {"routes": [{"steps": [{"job": 0, "start": 3}]}]}
    result = run("verify", "day.json", "-", input=json.dumps(plan))
    assert result.stdout == "Feasible. Makespan 8. Cost 10 (makespan 8, lateness 2, max_lateness 2).\n"


def test_it_prints_how_it_read_a_table_and_its_doubts(run):
    result = run("import", "-", input="Kunde;PLZ;Montage (Std.)\nMühle;20095;2")
    assert json.loads(result.stdout)["jobs"] == [
        {"id": "Mühle", "durations": [2], "details": {"PLZ": "20095"}}
    ]
    assert [line.split() for line in result.stderr.splitlines()[1:4]] == [
        ["id", "Kunde"],
        ["detail", "PLZ"],
        ["duration", "in", "hours", "Montage", "(Std.)"],
    ]
    assert "Warning: - has 'PLZ', but no coordinates" in result.stderr


def test_a_long_solve_shows_its_best_and_ctrl_c_prints_the_plan(tmp_path):
    (tmp_path / "long.json").write_text(json.dumps(scattered(1500, longest=0, time_limit=600)))
    command = [OPENSHOP, "solve", tmp_path / "long.json", "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, preexec_fn=heed_ctrl_c, **pipes) as process:
        try:
            assert "lower bound" in process.stderr.readline()
            process.send_signal(signal.SIGINT)
            plan, said = process.communicate(timeout=10)
        finally:
            process.kill()
    assert (process.returncode, json.loads(plan)["stopped"], "Stopped." in said) == (0, True, True)
