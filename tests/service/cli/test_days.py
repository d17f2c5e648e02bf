import json

from click.testing import CliRunner

from service.cli import main
from tests.sample_days import tuesday, two_mornings, with_a_closed_job


def solve(day, *flags):
    return CliRunner().invoke(main, ["solve", "-", *map(str, flags)], json.dumps(day), catch_exceptions=False)


def test_solve_exits_with_1_only_where_a_required_job_is_left_out(tmp_path):
    assert solve(two_mornings()).exit_code == 0
    result = solve(with_a_closed_job(), "--out", tmp_path)
    assert (result.exit_code, "School (window): " in result.stdout) == (1, True)
    assert json.loads((tmp_path / "solution.json").read_text())["status"] == "infeasible"


def test_the_seed_joins_the_files_options(tmp_path):
    solve(two_mornings(options={"paths": True}), "--seed", 7, "--out", tmp_path)
    assert json.loads((tmp_path / "instance.json").read_text())["options"] == {"paths": True, "seed": 7}


def test_replan_goes_on_from_a_folder(tmp_path):
    solve(tuesday(), "--out", tmp_path / "a")
    words = [
        "replan",
        str(tmp_path / "a"),
        "-",
        "--now",
        "2027-03-02T08:10+01:00",
        "--out",
        str(tmp_path / "b"),
    ]
    result = CliRunner().invoke(main, words, '{"out": ["Van 2"]}', catch_exceptions=False)
    assert "Clinic (survey) [begun]" in result.stdout
    assert "Clinic (repair): from Van 2 to Van 1" in result.stdout
    earlier, later = (json.loads((tmp_path / name / "solution.json").read_text()) for name in "ab")
    assert later["previous_id"] == earlier["id"]
