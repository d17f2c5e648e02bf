import json

from click.testing import CliRunner

from service.cli import main
from tests.sample_days import two_mornings, with_a_closed_job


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
