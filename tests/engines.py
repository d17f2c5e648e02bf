"""Routing engines on loopback: real ones on a small town, and a server that answers as it is told."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import threading
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qs

import pytest

from tests.servers import Program, free_port

OSRM = Path(__file__).parents[1] / "build" / "osrm" / "osrm"
VALHALLA = OSRM.parents[1] / "valhalla" / "valhalla"
BLOCK = 0.002  # degrees between the town's streets
SIDE = 12
QUAY = 8  # its row
ISLAND = 30  # the row of a street that no other meets


def corner(row, column):
    return {"lat": round(50 + row * BLOCK, 6), "lon": round(8 + column * BLOCK, 6)}


def day_at(*corners, **fields):
    """The yard is at the first corner, and a job at each of the others."""
    return {
        "time_unit": "minutes",
        "locations": [{"id": f"at {k}", **corner(*place)} for k, place in enumerate(corners)],
        "jobs": [{"id": k, "location": f"at {k}", "durations": [5]} for k in range(1, len(corners))],
        "depot": "at 0",
        "network": {"type": "roads"},
        **fields,
    }


def _town():
    """A grid whose first row is one-way, and an island that is large enough for OSRM to keep points on it.

    A quay leads east from the grid, through a stretch that is for access only.
    """
    streets = [[(row, column) for column in range(SIDE)] for row in range(SIDE)]
    streets += [[(row, column) for row in range(SIDE)] for column in range(SIDE)]
    streets += [[(ISLAND, 0), (ISLAND, 1), (ISLAND, 2)]]
    quay = [[(QUAY, column), (QUAY, column + 1)] for column in range(SIDE - 1, SIDE + 5)]
    streets += quay
    ids = {place: k for k, place in enumerate(sorted({place for street in streets for place in street}), 1)}
    yield '<osm version="0.6">'
    for place, id_ in ids.items():
        yield '<node id="{}" lat="{lat}" lon="{lon}"/>'.format(id_, **corner(*place))
    for id_, street in enumerate(streets, 1):
        yield f'<way id="{id_}">' + "".join(f'<nd ref="{ids[place]}"/>' for place in street)
        if street in quay[1:3]:
            yield '<tag k="access" v="destination"/>'
        yield f'<tag k="highway" v="residential"/><tag k="oneway" v="{"yes" if id_ == 1 else "no"}"/></way>'
    yield "</osm>"


def real_osrm(folder, *flags):
    if not OSRM.exists() and not os.environ.get("CI"):
        pytest.skip("needs OSRM: run `make osrm`")
    (folder / "town.osm").write_text("\n".join(_town()))
    profile = OSRM / "share" / "profiles" / "car.lua"
    for tool, *arguments in (
        ("extract", "-p", profile, "--small-component-size", "1", "town.osm"),
        ("contract", "town.osrm"),
    ):
        command = [OSRM / "bin" / f"osrm-{tool}", "-t", "1", *arguments]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
    port = free_port()
    command = [OSRM / "bin" / "osrm-routed", "-i", "127.0.0.1", "-p", port, "-t", 2, *flags, "town.osrm"]
    return Program(folder, command, port=port)


@contextlib.contextmanager
def real_valhalla(folder, extract=None, **limits):
    """With its default settings, but on loopback, and with these `limits` for cars."""
    if not VALHALLA.exists() and not os.environ.get("CI"):
        pytest.skip("needs Valhalla: run `make valhalla`")
    port, folder = free_port(), Path(folder)
    defaults = subprocess.check_output([sys.executable, VALHALLA / "valhalla_build_config.py"], text=True)
    with tempfile.TemporaryDirectory() as sockets:  # whose paths must be short
        config = json.loads(
            defaults.replace("ipc:///tmp", f"ipc://{sockets}").replace(
                "/data/valhalla", str(folder / "tiles")
            )
        )
        config["httpd"]["service"] |= {"listen": f"tcp://127.0.0.1:{port}", "drain_seconds": 0}
        config["mjolnir"] |= {"id_table_size": 100_000, "concurrency": 1}
        config["service_limits"]["auto"] |= limits
        (folder / "valhalla.json").write_text(json.dumps(config))
        command = [
            VALHALLA / "bin" / "valhalla_build_tiles",
            "-c",
            "valhalla.json",
            extract or _town_pbf(folder),
        ]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        command = [VALHALLA / "bin" / "valhalla_service", "valhalla.json", 1]
        with Program(folder, command, port=port) as running:
            yield running


def _town_pbf(folder):
    import osmium

    (folder / "town.osm").write_text("\n".join(_town()))
    with osmium.SimpleWriter(folder / "town.osm.pbf") as writer:
        for element in osmium.FileProcessor(folder / "town.osm"):
            writer.add(element)
    return folder / "town.osm.pbf"


class Asked(NamedTuple):
    path: str
    body: Any
    headers: Any


def passing_to(port):
    def answer(asked):
        with contextlib.closing(HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
            connection.request(
                "POST" if asked.body else "GET", asked.path, asked.body and json.dumps(asked.body)
            )
            response = connection.getresponse()
            return response.status, response.read()

    return answer


class StandIn(ThreadingHTTPServer):
    """`answer` gives a status, a body and maybe headers for each request, or None to hang up."""

    request_queue_size = 32

    def __init__(self, answer):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answer, self.asked = answer, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def cells(self):
        """How many times OSRM was asked for since the last call."""
        tables = [parse_qs(one.path.partition("?")[2]) for one in self.asked if "/table/" in one.path]
        self.asked.clear()
        return sum(
            len(one["sources"][0].split(";")) * len(one["destinations"][0].split(";")) for one in tables
        )


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        text = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append(asked := Asked(self.path, json.loads(text or "null"), self.headers))
        if answer := self.server.answer(asked):
            body = answer[1] if isinstance(answer[1], bytes) else json.dumps(answer[1]).encode()
            with contextlib.suppress(ConnectionError):
                self.send_response(answer[0])
                self.send_header("Content-Length", str(len(body)))
                for header in dict(*answer[2:]).items():
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body)

    do_POST = do_GET

    def log_message(self, *_):
        pass
