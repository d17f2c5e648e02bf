"""A receiver of callbacks, on loopback."""

import contextlib
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from standardwebhooks import Webhook

from tests.servers import until

SECRET = "whsec_" + "dGVzdHMg" * 4
SETTINGS = {"webhook_hosts": "127.0.0.1", "webhook_secret": SECRET}


class Call(NamedTuple):
    path: str
    headers: dict
    body: bytes
    at: float

    @property
    def message(self):
        return Webhook(SECRET).verify(self.body, self.headers)


class Receiver(ThreadingHTTPServer):
    """Gives the `answers` in turn, then 204. One is a status, or a function that gets the handler."""

    def __init__(self, *answers):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answers, self.calls, self.closing = list(answers), [], threading.Event()
        self.url = f"http://127.0.0.1:{self.server_port}/hook?token=hush"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,)).start()
        return self

    def __exit__(self, *_):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def wait(self, count=1):
        until(lambda: len(self.calls) >= count)
        return self.calls


def hang(handler):
    handler.server.closing.wait(60)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        answer = self.server.answers.pop(0) if self.server.answers else 204
        self.server.calls.append(Call(self.path, dict(self.headers), body, time.monotonic()))
        with contextlib.suppress(ConnectionError):
            if callable(answer):
                answer(self)
            else:
                self.send_response(answer)
                self.send_header("Location", "/elsewhere")
                self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass
