import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NEEDED = [*map(Requirement, PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dev"])]
LINES = (ROOT / "constraints.txt").read_text().splitlines()
PINS = [Requirement(line) for line in LINES if not line.startswith("#")]


@pytest.mark.parametrize("needed", NEEDED, ids=lambda needed: needed.name)
def test_every_dependency_has_a_floor_and_a_pin_within_its_range(needed):
    assert ">=" in {clause.operator for clause in needed.specifier}
    pins = [clause for pin in PINS if pin.name == canonicalize_name(needed.name) for clause in pin.specifier]
    assert pins, "run `make constraints`"
    assert all(pin.operator == "==" and pin.version in needed.specifier for pin in pins)
