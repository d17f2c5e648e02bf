"""JSON from an engine's URL, with timeouts and retries. No message quotes the URL, which may hold a secret.

It is built on http.client, since urllib3 logs each URL.
"""

import base64
import hashlib
import http.client
import time
from contextlib import closing
from typing import Any
from urllib.parse import unquote, urlsplit

import msgspec

from openshop.model.errors import EngineSlow, EngineUnavailable

_CONNECT_SECONDS = 3
_ANSWER_SECONDS = 60
_PAUSES = (0.1, 0.4)  # before the second try and the third
_ANSWER_BYTES = 64 << 20


class _Passing(EngineUnavailable):
    """A failure that another try may not meet."""


class Endpoint:
    def __init__(self, url: str) -> None:
        """Raises `ValueError`, whose message may quote the URL."""
        parts = self._parts = urlsplit(url)
        printable = url.isascii() and url.isprintable() and " " not in url
        # A password that is cut short at a / or a # may still parse, as a host and a port.
        whole = not parts.fragment and "@" not in parts.path
        if not (parts.scheme in ("http", "https") and parts.hostname and parts.port != 0):
            raise ValueError
        if not (printable and whole and parts.hostname.encode("idna")):
            raise ValueError
        self.digest = hashlib.sha256(url.encode()).hexdigest()
        self._headers = {"Accept": "application/json", "User-Agent": "openshop"}
        if parts.username is not None:
            secret = unquote(f"{parts.username}:{parts.password or ''}").encode()
            self._headers["Authorization"] = "Basic " + base64.b64encode(secret).decode()

    def ask(self, path: str, deadline: float, query: str = "", body: Any = None) -> dict[str, Any]:
        """The object in a 200 or a 400, which is how engines refuse. `deadline` is on the monotonic clock."""
        query = "&".join(filter(None, (query, self._parts.query)))
        target = self._parts.path.rstrip("/") + path + ("?" + query if query else "")
        for pause in _PAUSES:
            try:
                return self._once(target, body, deadline)
            except _Passing:
                time.sleep(pause)
        return self._once(target, body, deadline)

    def _once(self, target: str, body: Any, deadline: float) -> dict[str, Any]:
        try:
            status, text = self._exchange(target, body, min(deadline, time.monotonic() + _ANSWER_SECONDS))
        except (OSError, http.client.HTTPException) as error:
            raise _Passing(f"The routing engine cannot be reached ({type(error).__name__}).") from None
        if status not in (200, 400):
            kind = _Passing if status == 429 or status >= 500 else EngineUnavailable
            raise kind(f"The routing engine answered with status {status}.")
        try:
            return msgspec.json.decode(text, type=dict)
        except (msgspec.DecodeError, RecursionError, UnicodeError):
            raise _Passing("The routing engine's answer is not JSON.") from None

    def _exchange(self, target: str, body: Any, deadline: float) -> tuple[int, bytearray]:
        secure = self._parts.scheme == "https"
        kind = http.client.HTTPSConnection if secure else http.client.HTTPConnection
        host, port = str(self._parts.hostname), self._parts.port or kind.default_port
        with closing(kind(host, port, timeout=min(_CONNECT_SECONDS, _left(deadline)))) as connection:
            connection.connect()
            try:
                connection.sock.settimeout(_left(deadline))
                if body is None:
                    connection.request("GET", target, headers=self._headers)
                else:
                    headers = self._headers | {"Content-Type": "application/json"}
                    connection.request("POST", target, msgspec.json.encode(body), headers)
                with connection.getresponse() as response:
                    return response.status, _read(response, deadline)
            except TimeoutError:
                raise EngineSlow from None


def _read(response: http.client.HTTPResponse, deadline: float) -> bytearray:
    text = bytearray()
    while part := response.read1(1 << 16):
        text += part
        _left(deadline)
        if len(text) > _ANSWER_BYTES:
            raise EngineUnavailable("The routing engine's answer is too large.")
    return text


def _left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise EngineSlow
    return seconds
