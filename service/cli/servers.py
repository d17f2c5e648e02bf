"""`openshop serve` and `openshop worker`."""

import dataclasses
from pathlib import Path
from typing import Any

import click

from service.cli.exits import BadInput, Unavailable
from service.settings import SettingError, read_settings

_workers = click.option(
    "--workers", type=click.IntRange(0, 256), help="Worker processes.  [default: one per core, up to 8]"
)


@click.command()
@click.option("--host", help="The address to listen on.  [default: 127.0.0.1]")
@click.option("--port", type=click.IntRange(0, 65535), help="0 takes any free port.  [default: 8000]")
@click.option(
    "--data-dir", type=Path, help="Where the embedded Redis keeps its data.  [default: openshop-data]"
)
@_workers
def serve(**flags: Any) -> None:
    """Run the API, the dashboard and workers.

    Without REDIS_URL, an embedded Redis runs too. Other settings are OPENSHOP_* environment variables:
    see docs/operations.md.
    """
    _run("serve", flags)


@click.command()
@_workers
def worker(**flags: Any) -> None:
    """Run workers alone, on the Redis at REDIS_URL."""
    _run("work", flags)


def _run(what: str, flags: dict[str, Any]) -> None:
    from service.launch import serving

    try:
        given = {name: value for name, value in flags.items() if value is not None}
        getattr(serving, what)(dataclasses.replace(read_settings(), **given))
    except SettingError as error:
        raise BadInput(str(error)) from error
    except serving.StartError as error:
        raise Unavailable(str(error)) from error
