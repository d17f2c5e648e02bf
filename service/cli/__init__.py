"""The `openshop` command."""

from importlib import import_module

import click

from openshop import __version__
from worker.processes import loading

_HOMES = {
    **dict.fromkeys(("solve", "import", "verify"), "plans"),
    **dict.fromkeys(("serve", "worker"), "servers"),
    "replan": "replan",
    "batch": "batch",
}
EXIT_STATUS = """\b
Exit status:
  0  done
  1  the answer is no: a required job is left out, a plan is infeasible, or some of a batch failed
  2  bad usage or bad input
  3  the service cannot start, or it or the routing engine cannot be reached"""


class _Commands(click.Group):
    """Loads only the command that is called."""

    def get_command(self, _: click.Context, name: str) -> click.Command | None:
        if name not in _HOMES:
            return None
        with loading():
            module = import_module(f"service.cli.{_HOMES[name]}")
        return getattr(module, "import_" if name == "import" else name)


# click lists and suggests the names in `commands`.
@click.group(
    cls=_Commands,
    commands=[click.Command(name) for name in _HOMES],
    epilog=EXIT_STATUS,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="openshop")
def main() -> None:
    """Plan the working day of crews on a road network, and prove how good the plan is."""
