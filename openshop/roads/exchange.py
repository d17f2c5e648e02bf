"""One request to an engine. No redirect is followed, no proxy is asked, and the URL is never logged."""

import logging
import ssl
import time
from contextlib import closing, suppress
from contextvars import ContextVar
from typing import NamedTuple

import requests
import urllib3
from requests.adapters import HTTPAdapter

from openshop.model.errors import EngineSlow, EngineUnavailable

_CONNECT_SECONDS = 3
_ANSWER_BYTES = 64 << 20

# urllib3 logs each URL, and ours may hold a secret. Its other users keep their log.
_ours = ContextVar("ours", default=False)
for _name in ("urllib3.connectionpool", "urllib3.connection"):
    logging.getLogger(_name).addFilter(lambda _: not _ours.get())


class Unreachable(EngineUnavailable):
    pass


class Answer(NamedTuple):
    status: int
    text: bytearray
    retry_after: float | None  # in seconds


def exchange(url: str, headers: dict[str, str], body: bytes | None, deadline: float) -> Answer:
    """A GET or, with a body, a POST. `deadline` is on the monotonic clock."""
    timeout = min(_CONNECT_SECONDS, _left(deadline)), _left(deadline)
    token = _ours.set(True)
    try:
        request = requests.Request("GET" if body is None else "POST", url, headers, data=body).prepare()
        # A session would read the environment's proxies, and a redirect's whole body.
        with (
            closing(HTTPAdapter()) as adapter,
            adapter.send(request, stream=True, timeout=timeout, verify=_authorities()) as response,
        ):
            return Answer(response.status_code, _read(response, deadline), _retry_after(response))
    except (requests.ReadTimeout, urllib3.exceptions.ReadTimeoutError):
        raise EngineSlow from None
    except (OSError, urllib3.exceptions.HTTPError) as error:
        raise Unreachable(f"The routing engine cannot be reached ({type(error).__name__}).") from None
    finally:
        _ours.reset(token)


def _authorities() -> str | bool:
    """The system's, or those in SSL_CERT_FILE. Without either, those that requests brings."""
    paths = ssl.get_default_verify_paths()
    return paths.cafile or paths.capath or True


def _read(response: requests.Response, deadline: float) -> bytearray:
    text = bytearray()
    while part := response.raw.read1(1 << 16):  # which returns what has come, so a trickle meets the deadline
        text += part
        _left(deadline)
        if len(text) > _ANSWER_BYTES:
            raise EngineUnavailable("The routing engine's answer is too large.")
    return text


def _retry_after(response: requests.Response) -> float | None:
    with suppress(urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
        return urllib3.Retry().get_retry_after(response.raw)
    return None


def _left(deadline: float) -> float:
    if (seconds := deadline - time.monotonic()) <= 0:
        raise EngineSlow
    return seconds
