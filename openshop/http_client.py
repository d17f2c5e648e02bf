"""One HTTP request within one deadline, for routing engines and callbacks.

No redirect is followed and no proxy is asked. A URL may hold a secret, so it is in no log and no error.
"""

import http.client
import logging
import socket
import ssl
import threading
import time
from contextlib import ExitStack, closing, suppress
from contextvars import ContextVar
from typing import Any, NamedTuple

import requests
import urllib3
from requests.adapters import HTTPAdapter

_CONNECT_SECONDS = 3  # for each of a name's addresses
_CAUSES = (
    (socket.gaierror, "its name was not found"),
    (ConnectionRefusedError, "it refused the connection"),
    (ssl.SSLCertVerificationError, "its certificate is not trusted"),
    (ssl.SSLError, "TLS failed"),
    (ConnectionError, "it closed the connection"),
    (http.client.HTTPException, "its answer is not HTTP"),
    (TimeoutError, "it does not accept the connection"),
)

# urllib3 logs each URL. Its other users keep their log.
_ours = ContextVar("ours", default=False)
for _name in ("urllib3.connectionpool", "urllib3.connection"):
    logging.getLogger(_name).addFilter(lambda _: not _ours.get())


class NoAnswer(Exception):
    """The message is a clause about the server, such as "it refused the connection"."""


class TooSlow(NoAnswer):
    pass


class Answer(NamedTuple):
    status: int
    retry_after: float | None  # in seconds
    body: bytes


def exchange(
    url: str,
    deadline: float,
    headers: dict[str, str] | None = None,
    body: bytes | None = None,
    answer_bytes: int = 0,
) -> Answer:
    """A GET or, with a body, a POST. It reads the answer's first `answer_bytes`. Raises `NoAnswer`.

    `deadline` is on the monotonic clock.
    """
    token = _ours.set(True)
    try:
        if (seconds := deadline - time.monotonic()) > 0:
            request = requests.Request("GET" if body is None else "POST", url, headers, data=body).prepare()
            timeout = min(_CONNECT_SECONDS, seconds), seconds
            # A session would read the environment's proxies, and a redirect's whole body.
            with (
                closing(_Adapter(deadline)) as adapter,
                adapter.send(request, stream=True, timeout=timeout, verify=_authorities()) as response,
            ):
                answer = Answer(response.status_code, _retry_after(response), _read(response, answer_bytes))
            if time.monotonic() < deadline:  # or it may have been cut short
                return answer
    except (OSError, ValueError, urllib3.exceptions.HTTPError) as error:
        if time.monotonic() < deadline:
            raise NoAnswer(_cause(error)) from None
    finally:
        _ours.reset(token)
    raise TooSlow("it did not answer in time")


class _FinalResponse(http.client.HTTPResponse):
    def _read_status(self) -> tuple[str, int, str]:
        """http.client skips only 100, and would take an interim answer such as 103 for the final one."""
        version, status, reason = super()._read_status()  # type: ignore[misc]
        return version, 100 if 101 < status < 200 else status, reason


class _Adapter(HTTPAdapter):
    """Shuts its socket at the deadline. A timeout starts anew with each byte, so a trickle outlasts it."""

    def __init__(self, deadline: float) -> None:
        super().__init__()
        self._deadline, self._cleanup = deadline, ExitStack()

    def get_connection_with_tls_context(self, *arguments: Any, **keywords: Any) -> Any:
        pool: Any = super().get_connection_with_tls_context(*arguments, **keywords)
        watch = self._watch

        class Connection(pool.ConnectionCls):
            response_class = _FinalResponse

            def _new_conn(self) -> socket.socket:
                return watch(super()._new_conn())

        pool.ConnectionCls = Connection
        return pool

    def close(self) -> None:
        self._cleanup.close()
        super().close()

    def _watch(self, connected: socket.socket) -> socket.socket:
        twin = self._cleanup.enter_context(connected.dup())  # TLS takes the socket itself over
        timer = threading.Timer(self._deadline - time.monotonic(), _shut, [twin])
        timer.daemon = True
        timer.start()
        self._cleanup.callback(timer.cancel)
        return connected


def _shut(connected: socket.socket) -> None:
    with suppress(OSError):
        connected.shutdown(socket.SHUT_RDWR)


def _authorities() -> str | bool:
    """The system's, or those in SSL_CERT_FILE. Without either, those that requests brings."""
    paths = ssl.get_default_verify_paths()
    return paths.cafile or paths.capath or True


def _read(response: requests.Response, size: int) -> bytes:
    text = bytearray()
    while len(text) < size and (part := response.raw.read(min(1 << 20, size - len(text)))):
        text += part
    return bytes(text)


def _retry_after(response: requests.Response) -> float | None:
    with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return urllib3.Retry().get_retry_after(response.raw)
    return None


def _cause(error: BaseException | None) -> str:
    """requests and urllib3 each wrap the error that tells."""
    while error:
        for kind, words in _CAUSES:
            if isinstance(error, kind):
                return words
        error = error.__cause__ or error.__context__
    return "it cannot be reached"
