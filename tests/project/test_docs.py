"""The docs are true: their examples run, their links lead somewhere, their tables match the code."""

import json
import re
import shutil
import subprocess
from pathlib import Path

import pytest

import openshop
from openshop.imports.options import ImportOptionsSchema
from openshop.model import limits
from service import settings
from tests.servers import OPENSHOP, environment

pytestmark = pytest.mark.takes(20)
ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    found = [
        (page.name, block)
        for page in PAGES
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)
        if not block.startswith(("make ", "export "))  # these install things, or need Docker
    ]
    assert found
    return [pytest.param(block, id=name) for name, block in found]


def section(page, heading):
    return (ROOT / "docs" / page).read_text().partition(f"## {heading}\n")[2].partition("\n## ")[0]


def table(text):
    return [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("|")][2:]


@pytest.mark.parametrize("script", blocks("sh"))
def test_shell_examples_succeed(script, service, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    script = script.replace("http://127.0.0.1:8000", service.url).replace(".venv/bin/", "")
    script = script.replace("curl ", "curl --fail --noproxy '*' ")
    variables = environment()
    variables["PATH"] = f"{Path(OPENSHOP).parent}:{variables['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout


def test_the_readme_shows_the_real_answer(service):
    shown = re.search(r"```text\n(.*)\n```", PAGES[0].read_text())[1]
    answer = service.post("/v1/solve", data=(ROOT / "examples" / "working-day.json").read_bytes()).text
    assert re.fullmatch(".*".join(map(re.escape, shown.split("…"))), answer)


@pytest.mark.parametrize("code", [*blocks("python"), (ROOT / "examples" / "street_grid.py").read_text()])
def test_python_examples_reach_an_optimum(code):
    names = {}
    exec(code, names)
    assert names["solution"].status == "optimal"


@pytest.mark.parametrize("text", blocks("json"))
def test_json_examples_are_solved(text):
    assert openshop.solve(json.loads(text)).status == "optimal"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\(([^):]+)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], link


def test_every_setting_is_listed_with_its_default():
    defaults = {name.strip("`"): default for name, default, _ in table(section("operations.md", "Settings"))}
    read = re.findall(r'\("([A-Z_]+)"', Path(settings.__file__).read_text())
    assert {name.removeprefix("OPENSHOP_") for name in defaults} == set(read)
    literal = {name: text for name, text in defaults.items() if not re.match("none|embedded|one per", text)}
    assert settings.read_settings(literal) == settings.read_settings({})


def test_every_limit_is_listed():
    listed = [int(value.replace(",", "")) for _, value in table(section("operations.md", "Limits"))]
    stated = [value for name, value in vars(limits).items() if name.isupper() and value >= 1]
    assert sorted(listed) == sorted(stated)


def test_every_import_option_is_listed():
    listed = [name.strip("`") for name, _ in table(section("files.md", "What the files leave open"))]
    assert sorted(listed) == sorted(ImportOptionsSchema().fields)


def test_every_public_name_is_described():
    described = re.findall(r"`(\w+)", (ROOT / "docs" / "library.md").read_text())
    assert set(openshop.__all__) - set(described) == {"__version__"}
