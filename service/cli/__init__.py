"""The `openshop` command."""

import click

from openshop import __version__
from service.cli import batch, plans, replan, servers

EXIT_STATUS = """\b
Exit status:
  0  done
  1  the answer is no: a required job is left out, a plan is infeasible, or some of a batch failed
  2  bad usage or bad input
  3  the service cannot start, or it or the routing engine cannot be reached"""


@click.group(epilog=EXIT_STATUS, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="openshop")
def main() -> None:
    """Plan the working day of crews on a road network, and prove how good the plan is."""


for command in (
    plans.solve,
    replan.replan,
    plans.import_,
    plans.verify,
    batch.batch,
    servers.serve,
    servers.worker,
):
    main.add_command(command)
