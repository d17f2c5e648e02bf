"""`openshop replan`. It needs no server."""

from pathlib import Path
from typing import Any

import click

import openshop
from service.cli.failures import one_line_errors
from service.cli.plans import json_file, json_option, out_option, solve_and_print


@click.command()
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("update", required=False)
@click.option("--now", metavar="TIME", help="A number, or a moment such as 2027-03-01T10:00+01:00.")
@json_option
@out_option
@one_line_errors()
def replan(folder: Path, update: str | None, now: str | None, as_json: bool, out: Path | None) -> None:
    """Plan the rest of the day that `solve --out FOLDER` or `replan --out FOLDER` wrote.

    UPDATE is a JSON file with what has gone otherwise than planned; - is standard input.
    """
    changes: Any = json_file(update) if update else {}
    if now is not None and isinstance(changes, dict):
        changes["now"] = float(now) if now.replace(".", "", 1).isdecimal() else now
    instance, solution = (json_file(str(folder / f"{name}.json")) for name in ("instance", "solution"))
    solve_and_print(openshop.replan(instance, solution, changes), as_json, out)
