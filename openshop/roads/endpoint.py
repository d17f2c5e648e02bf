"""JSON from an engine, with retries and at its pace. No message quotes the URL, which may hold a secret."""

import base64
import hashlib
import threading
import time
from contextlib import nullcontext
from typing import Any
from urllib.parse import unquote, urlsplit

import msgspec

from openshop.model.errors import EngineBusy, EngineSlow, EngineUnavailable

_ANSWER_SECONDS = 60
_ANSWER_BYTES = 64 << 20
_PAUSES = (0.1, 0.4)  # before the second try and the third
_PAUSES_ASKED = 8  # for one request
_USUAL_PAUSE, _LONGEST_PAUSE = 1, 60  # in seconds; the first is for a 429 without Retry-After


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
        self._origin = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
        # Once the engine has asked for a pause, requests go one at a time.
        self._paced, self._turn, self._resumes_at = False, threading.Lock(), 0.0

    def ask(self, path: str, deadline: float, query: str = "", body: Any = None) -> dict[str, Any]:
        """The object in a 200 or a 400, which is how engines refuse. `deadline` is on the monotonic clock."""
        query = "&".join(filter(None, (query, self._parts.query)))
        url = self._origin + self._parts.path.rstrip("/") + path + ("?" + query if query else "")
        text = None if body is None else msgspec.json.encode(body)
        for pause in _PAUSES:
            try:
                return self._at_its_pace(url, text, deadline)
            except _Passing:
                time.sleep(pause)
        return self._at_its_pace(url, text, deadline)

    def _at_its_pace(self, url: str, body: bytes | None, deadline: float) -> dict[str, Any]:
        for _ in range(_PAUSES_ASKED):
            with self._turn if self._paced else nullcontext():
                pause = max(0.0, self._resumes_at - time.monotonic())
                if pause and pause > min(_LONGEST_PAUSE, deadline - time.monotonic()):
                    raise EngineBusy(pause)
                time.sleep(pause)
                try:
                    return self._once(url, body, deadline)
                except EngineBusy as busy:
                    self._resumes_at = max(self._resumes_at, time.monotonic() + busy.seconds)
                    self._paced = True
        raise EngineUnavailable("The routing engine keeps asking for a pause.")

    def _once(self, url: str, body: bytes | None, deadline: float) -> dict[str, Any]:
        from openshop.http_client import NoAnswer, TooSlow, exchange  # requests is slow to load

        headers = self._headers | ({} if body is None else {"Content-Type": "application/json"})
        try:
            deadline = min(deadline, time.monotonic() + _ANSWER_SECONDS)
            answer = exchange(url, deadline, headers, body, _ANSWER_BYTES + 1)
        except TooSlow:
            raise EngineSlow from None
        except NoAnswer as error:
            raise _Passing(f"The routing engine cannot be reached: {error}.") from None
        if len(answer.body) > _ANSWER_BYTES:
            raise EngineUnavailable("The routing engine's answer is too large.")
        if answer.status == 429 or (answer.status == 503 and answer.retry_after):
            raise EngineBusy(answer.retry_after or _USUAL_PAUSE)
        if answer.status not in (200, 400):
            kind = _Passing if answer.status >= 500 else EngineUnavailable
            raise kind(f"The routing engine answered with status {answer.status}.")
        try:
            return msgspec.json.decode(answer.body, type=dict)
        except (msgspec.DecodeError, RecursionError, UnicodeError):
            raise _Passing("The routing engine's answer is not JSON.") from None
