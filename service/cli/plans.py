"""`openshop solve`, `import` and `verify`. None of them needs a server."""

import contextlib
import sys
from collections.abc import Callable, Sequence
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import click
import msgspec

import openshop
from openshop.exports import (
    figure,
    gantt_svg,
    label,
    map_svg,
    plan_text,
    read_timetable,
    routes_geojson,
    schedule_csv,
    schedule_xlsx,
    street_shapes,
)
from openshop.formats import Choice, keeping_times, load_untimed, parse_json
from openshop.imports import Imported, ImportOptionsSchema, imported_json, read_files
from service.cli.exits import BadInput
from service.cli.failures import flag, one_line_errors
from service.cli.watching import leave, solve_watched

_OVERRULING = ("time_limit", "seed", "start_time", "time_unit")

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON, as the HTTP API gives it.")
out_option = click.option(
    "--out", type=Path, metavar="FOLDER", help="Write the JSON, CSV, xlsx, SVGs and GeoJSON here."
)


def _reads_an_instance(command: Callable[..., None]) -> Callable[..., None]:
    parameters = [
        click.argument("file"),
        click.argument("more", nargs=-1, metavar="[MORE]..."),
        click.option(
            "--depot", multiple=True, metavar="ID", help="Where the crews start. Repeat it for a choice."
        ),
        click.option(
            "--time-limit", type=float, metavar="SECONDS", help="For search and proof.  [default: 1]"
        ),
        click.option("--seed", type=int, help="For the search's random choices.  [default: 0]"),
        click.option("--start-time", metavar="MOMENT", help="For clock times: 2027-03-01T08:00+01:00."),
        click.option(
            "--save-reading",
            type=Path,
            metavar="FILE",
            help="Write how the files were read. Give it as one more file on another day.",
        ),
    ]
    for name, field in ImportOptionsSchema().fields.items():
        if name in ("depot", "explain"):
            continue
        kind = click.Choice(field.choices) if isinstance(field, Choice) else str
        metavar = "TEXT" if kind is str else None
        parameters.append(
            click.option(flag(name), type=kind, metavar=metavar, help=field.metadata["description"])
        )
    for parameter in reversed(parameters):
        command = parameter(command)
    return command


@click.command()
@json_option
@out_option
@_reads_an_instance
@one_line_errors()
def solve(as_json: bool, out: Path | None, **inputs: Any) -> None:
    """Solve FILE and print the plan.

    FILE is an instance in JSON, a table of jobs (CSV, a workbook, GeoJSON), a TSPLIB or VRPLIB file, or a
    request to VROOM; - is standard input. MORE may be tables of crews and of places, a saved reading, and
    travel times: a table, a routing engine's answer, GraphML or node-link JSON.
    Ctrl-C prints the best plan so far. The exit status is 1 where a required job is left out.
    """
    solve_and_print(_read(**inputs).instance, as_json, out)


def solve_and_print(document: dict[str, Any], as_json: bool, out: Path | None) -> None:
    if out:
        out.mkdir(parents=True, exist_ok=True)
    solution = solve_watched(openshop.load(document))
    text = solution.to_json()
    if out:
        _write(out, document, solution.instance, text)
    click.echo(text if as_json else plan_text(read_timetable(text)))
    leave(solution, 1 if solution.status in ("infeasible", "incomplete") else 0)


@click.command("import")
@click.option("--explain", is_flag=True, help="Print the instance and how each column was read.")
@_reads_an_instance
@one_line_errors()
def import_(explain: bool, **inputs: Any) -> None:
    """Print the instance that the files make, as JSON. They are as for `solve`."""
    imported = _read(**inputs)
    is_overruled = inputs["depot"][1:] or any(inputs[name] is not None for name in _OVERRULING)
    if is_overruled:  # the import has checked the rest
        load_untimed(imported.instance)
    for warning in imported.instance.get("warnings", ()):
        click.echo(label(f"Warning: {warning}"), err=True)
    click.echo(imported_json(imported._asdict() if explain else imported.instance))


@click.command()
@click.argument("instance")
@click.argument("plan")
@json_option
@one_line_errors()
def verify(instance: str, plan: str, as_json: bool) -> None:
    """Check a PLAN against its INSTANCE, both in JSON. The exit status is 1 where it is infeasible."""
    verdict = openshop.verify(json_file(instance), json_file(plan))
    if as_json:
        click.echo(msgspec.json.encode(verdict.to_dict()))
    else:
        click.echo(("Feasible." if verdict.feasible else "Infeasible.") + _figures(verdict))
        for violation in verdict.violations:
            click.echo(label(f"  {violation.detail}"))
    sys.exit(0 if verdict.feasible else 1)


def _figures(verdict: openshop.Verdict) -> str:
    if verdict.terms is None or verdict.cost is None:
        return ""
    makespan = f" Makespan {figure(verdict.terms.makespan)}."
    if verdict.cost == verdict.makespan:
        return makespan
    terms = (f"{name} {figure(term)}" for name, term in verdict.terms._asdict().items() if term)
    return f"{makespan} Cost {figure(verdict.cost)} ({', '.join(terms)})."


def read_file(path: str) -> bytes:
    return sys.stdin.buffer.read() if path == "-" else Path(path).read_bytes()


def json_file(path: str) -> Any:
    try:
        return parse_json(read_file(path))
    except openshop.InvalidInput as error:
        raise BadInput(label(f"{path}: {error}")) from error


def _read(
    file: str,
    more: Sequence[str],
    depot: Sequence[str],
    time_limit: float | None,
    seed: int | None,
    start_time: str | None,
    save_reading: Path | None,
    **options: Any,
) -> Imported:
    options["depot"] = depot[0] if len(depot) == 1 else None
    imported = read_files([(path, read_file(path)) for path in (file, *more)], options)
    _print_columns(imported)
    if save_reading:
        save_reading.write_bytes(msgspec.json.format(imported_json(imported.reading)) + b"\n")
    document = imported.instance
    if depot[1:]:
        document["depot"] = list(depot)
    for name, value in (("time_limit", time_limit), ("seed", seed)):
        if value is not None:
            document["options"] = {**document.get("options", {}), name: value}
    if start_time:
        document["start_time"] = start_time
    if options["time_unit"]:
        document.setdefault("time_unit", options["time_unit"])
    return imported


def _print_columns(imported: Imported) -> None:
    kinds = {table["file"]: table["kind"] for table in imported.reading["tables"]}
    for file, columns in groupby(imported.columns, itemgetter("file")):
        by_role: dict[str, list[str]] = {}
        for column in columns:
            unit = f" in {column['unit']}" if column["unit"] else ""
            by_role.setdefault(column["role"] + unit, []).append(label(column["heading"], 60))
        click.echo(label(f"Read {file} as {kinds[file]}:"), err=True)
        for role, headings in by_role.items():
            click.echo(f"  {role:20} {', '.join(headings)}", err=True)


def _write(folder: Path, document: dict[str, Any], instance: openshop.Instance, solution: bytes) -> None:
    table = read_timetable(solution)
    files = {
        "instance.json": imported_json(keeping_times(document, instance)),
        "solution.json": msgspec.json.format(solution),
        "schedule.csv": schedule_csv(table),
        "gantt.svg": gantt_svg(table),
    }
    try:
        shapes = street_shapes(instance, table)
    except (openshop.EngineUnavailable, openshop.InvalidInput) as error:
        click.echo(label(f"Warning: The plan has no map. {error}"), err=True)
    else:
        files["map.svg"] = map_svg(instance, table, shapes=shapes)
        with contextlib.suppress(openshop.InvalidInput):  # without lat and lon
            files["routes.geojson"] = routes_geojson(instance, table, shapes)
    with contextlib.suppress(openshop.LimitExceeded):
        files["schedule.xlsx"] = schedule_xlsx(table)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    click.echo(f"Wrote {', '.join(files)} to {folder}.", err=True)
