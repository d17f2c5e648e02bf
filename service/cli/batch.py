"""`openshop batch`: a client of a running service."""

import gzip
import secrets
import sys
import time
from pathlib import Path
from typing import Any

import click
import requests

from openshop.exports import label
from openshop.formats import split_batch
from service.cli.exits import BadInput, Unavailable
from service.cli.failures import one_line_errors
from service.cli.plans import read_file

_JSON_LINES = "application/x-ndjson"
_PATIENCE_SECONDS = 60  # for a service that restarts or is busy, once it has been reached
_POLL_SECONDS = 0.3


@click.command()
@click.argument("file")
@click.option("--url", default="http://127.0.0.1:8000", show_default=True, help="The service.")
@click.option("--api-key", envvar="OPENSHOP_API_KEY", show_envvar=True, help="Where the service needs one.")
@click.option(
    "--out", type=Path, metavar="FILE", help="For the results.  [default: FILE's name + .results.jsonl]"
)
@one_line_errors()
def batch(file: str, url: str, api_key: str | None, out: Path | None) -> None:
    """Solve many instances on a service, and save the results as JSON Lines in input order.

    FILE has an instance on each line, or {"instances": [...]}. Ctrl-C cancels the batch and saves what has
    ended. The exit status is 1 where some instance has no solution.
    """
    # In valid JSON a line break is only ever white space.
    lines = [item.replace(b"\n", b" ") for item in split_batch(read_file(file))]
    out = out or Path(f"{Path(file).stem if file != '-' else 'batch'}.results.jsonl")
    out.open("ab").close()  # better to fail now than after the work
    client = _Client(url, api_key)
    headers = {
        "Content-Type": _JSON_LINES,
        "Content-Encoding": "gzip",
        "Idempotency-Key": secrets.token_hex(16),
    }
    progress = client.json("POST", "/v1/batches", data=gzip.compress(b"\n".join(lines), 1), headers=headers)
    path = f"/v1/batches/{progress['id']}"
    click.echo(f"Submitted {client.url}{path}", err=True)
    try:
        with click.progressbar(length=progress["total"], show_pos=True, file=sys.stderr) as bar:
            while progress["state"] in ("queued", "running"):
                time.sleep(_POLL_SECONDS)
                progress = client.json("GET", path)
                bar.update(progress["done"] + progress["failed"] - bar.pos)
    except KeyboardInterrupt:
        progress = client.json("DELETE", path)
    client.save(f"{path}/results", out)
    counts = ", ".join(
        f"{progress[name]:,} {name}" for name in ("done", "failed", "cancelled") if progress[name]
    )
    click.echo(f"{counts}. The results are in {out}.")
    sys.exit(0 if progress["done"] == progress["total"] else 1)


class _Client:
    def __init__(self, url: str, api_key: str | None) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        self.session, self.reached = requests.Session(), False
        if api_key:
            if not (api_key.isascii() and api_key.isprintable()):
                raise BadInput("The API key must be printable ASCII.")
            self.session.headers["X-API-Key"] = api_key.strip()

    def json(self, method: str, path: str, **arguments: Any) -> dict[str, Any]:
        try:
            return self._request(method, path, **arguments).json()
        except requests.JSONDecodeError as error:
            raise Unavailable(label(f"{self.url} answers, but not as openshop does.")) from error

    def save(self, path: str, out: Path) -> None:
        try:
            response = self._request("GET", path, headers={"Accept": _JSON_LINES}, stream=True)
            with out.open("wb") as file:
                file.writelines(response.iter_content(1 << 20))
        except requests.RequestException as error:
            raise Unavailable(f"The download broke off. The results are at {self.url}{path}.") from error

    def _request(self, method: str, path: str, **arguments: Any) -> requests.Response:
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                response = self.session.request(method, self.url + path, timeout=(10, 300), **arguments)
                self.reached = True
                if response.ok:
                    return response
                trouble = f"{self.url} answered {response.status_code}: {_detail(response)}"
                if response.status_code < 500:
                    raise BadInput(label(trouble))
            except (requests.RequestException, ValueError):
                trouble = f"Cannot reach {self.url}. Is `openshop serve` running?"
            if not self.reached or time.monotonic() > deadline:
                raise Unavailable(label(trouble))
            time.sleep(2)


def _detail(response: requests.Response) -> str:
    is_problem = response.headers.get("Content-Type") == "application/problem+json"
    return response.json()["detail"] if is_problem else response.reason
