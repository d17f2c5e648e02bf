"""One POST within one time limit. http.client follows no redirect, asks no proxy and logs no URL."""

import contextlib
import http.client
import socket
import ssl
import threading
import time
from functools import cache

from service.receivers import Target


class NoAnswer(Exception):
    """The message is ours alone: nothing in it comes from the receiver or the URL."""


_CAUSES = (
    (socket.gaierror, "The receiver's name was not found."),
    (ConnectionRefusedError, "The receiver refused the connection."),
    (ssl.SSLCertVerificationError, "The receiver's certificate is not trusted."),
    (ssl.SSLError, "TLS with the receiver failed."),
    (ConnectionError, "The receiver closed the connection."),
    (http.client.HTTPException, "The receiver's answer is not HTTP."),
    (Exception, "The receiver cannot be reached."),
)


def post(target: Target, headers: dict[str, str], body: bytes, seconds: float) -> int:
    """The answer's status. Its body is never read. Raises `NoAnswer`."""
    deadline = time.monotonic() + seconds
    try:
        with _connect(target, deadline) as plain, plain.dup() as plug:
            # A socket's timeout starts anew with each byte, so a trickle would never end.
            timer = threading.Timer(deadline - time.monotonic(), _pull, [plug])
            timer.daemon = True
            timer.start()
            try:
                plain.settimeout(seconds)
                status = _exchange(plain, target, headers, body)
            finally:
                timer.cancel()
        if time.monotonic() < deadline:
            return status
    except (OSError, UnicodeError, http.client.HTTPException) as error:
        if time.monotonic() < deadline and not isinstance(error, TimeoutError):
            raise NoAnswer(next(words for kind, words in _CAUSES if isinstance(error, kind))) from None
    raise NoAnswer(f"The receiver did not answer within {seconds:g} s.")


def _connect(target: Target, deadline: float) -> socket.socket:
    """The name's addresses share the time."""
    addresses = [str(entry[4][0]) for entry in socket.getaddrinfo(target.host, None, type=socket.SOCK_STREAM)]
    while True:
        share = max(1e-3, deadline - time.monotonic()) / len(addresses)
        try:
            return socket.create_connection((addresses.pop(0), target.port), share)
        except OSError:
            if not addresses:
                raise


def _exchange(plain: socket.socket, target: Target, headers: dict[str, str], body: bytes) -> int:
    with contextlib.closing(http.client.HTTPConnection(target.host, target.port)) as connection:
        connection.sock = _tls().wrap_socket(plain, server_hostname=target.host) if target.secure else plain
        connection.request(
            "POST", target.path, body, {"Host": target.authority, "Connection": "close"} | headers
        )
        with connection.getresponse() as response:
            return response.status


def _pull(plug: socket.socket) -> None:
    with contextlib.suppress(OSError):
        plug.shutdown(socket.SHUT_RDWR)


@cache
def _tls() -> ssl.SSLContext:
    return ssl.create_default_context()
